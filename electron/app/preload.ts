import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { CHANNELS, type Bridge, type EventMessage } from '../../shared/ipc.ts';

/** The page's, for which this part of the project has no types. */
declare function addEventListener(
  type: 'message',
  listener: (event: { data: unknown; ports: Parameters<typeof ipcRenderer.postMessage>[2] }) => void,
): void;

const bridge: Bridge<File> = {
  request: (name, input) => ipcRenderer.invoke(CHANNELS.request, name, input),
  // A file that a script made has no path, so only what the user dropped gets through.
  drop: (files) =>
    ipcRenderer.invoke(CHANNELS.drop, files.map((file) => webUtils.getPathForFile(file)).filter(Boolean)),
  listen: (listener) => void ipcRenderer.on(CHANNELS.event, (_event, message: EventMessage) => listener(message)),
};

contextBridge.exposeInMainWorld('earmark', bridge);
// A port cannot cross the bridge, so the page posts the one that carries a take.
addEventListener('message', ({ data, ports = [] }) => {
  if (data === CHANNELS.take) ipcRenderer.postMessage(CHANNELS.take, null, ports.slice());
});
