import { createApp } from 'vue';
import AppWindow from './app/AppWindow.vue';
import { connect } from './app/connect.ts';
import { reportProblem } from './app/notices.ts';
import './ui/theme.css';
import './ui/controls.css';

const app = createApp(AppWindow);
app.config.errorHandler = reportProblem;
window.addEventListener('unhandledrejection', (event) => reportProblem(event.reason));

await connect();
app.mount('#app');
