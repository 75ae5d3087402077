import '@fontsource-variable/inter';
import './theme.css';
import { createRoot } from 'react-dom/client';
import { listenForCommands } from './commands/keyboard';
import { followCurrentClip } from './project/session';
import { watchProject } from './project/store';
import { announceFinishedJobs } from './queue/actions';
import { App } from './shell/app';

followCurrentClip();
announceFinishedJobs();
listenForCommands();
watchProject();

const root = document.getElementById('root');
if (root) createRoot(root).render(<App />);
