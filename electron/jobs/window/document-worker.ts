import { serveJobs } from '../serve-jobs.ts';
import { documentJobs } from './document-jobs.ts';

serveJobs(documentJobs);
