import { serveJobs } from '../serve-jobs.ts';
import { audioJobs } from './audio-jobs.ts';
import { runInBackground } from './background.ts';

runInBackground();
serveJobs(audioJobs);
