import { serveJobs } from '../serve-jobs.ts';
import { runInBackground } from './background.ts';
import { documentJobs } from './document-jobs.ts';

runInBackground();
serveJobs(documentJobs);
