import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { CHANNELS, type Bridge, type EventMessage } from '../../shared/ipc.ts';

const bridge: Bridge<File> = {
  request: (name, input) => ipcRenderer.invoke(CHANNELS.request, name, input),
  // A file that a script made has no path, so only what the user dropped gets through.
  drop: (files) =>
    ipcRenderer.invoke(CHANNELS.drop, files.map((file) => webUtils.getPathForFile(file)).filter(Boolean)),
  listen: (listener) => void ipcRenderer.on(CHANNELS.event, (_event, message: EventMessage) => listener(message)),
};

contextBridge.exposeInMainWorld('earmark', bridge);
