import { homedir } from 'node:os';
import { join } from 'node:path';

/** Where Electron keeps the editor's data. */
export function defaultDataFolder(): string {
  const { EARMARK_DATA_FOLDER, APPDATA, XDG_CONFIG_HOME } = process.env;
  if (EARMARK_DATA_FOLDER) return EARMARK_DATA_FOLDER;
  if (process.platform === 'win32') return join(APPDATA || join(homedir(), 'AppData', 'Roaming'), 'Earmark');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Earmark');
  return join(XDG_CONFIG_HOME || join(homedir(), '.config'), 'Earmark');
}
