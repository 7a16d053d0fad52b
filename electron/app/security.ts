import { app, protocol, session } from 'electron';
import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { packageRoot } from '../package-files.ts';

const SCHEME = 'earmark';
const ORIGIN = `${SCHEME}://app/`;
/** Under `npm run dev` the page comes from Vite's server, which reloads it as the source changes. */
const devServer = app.isPackaged ? undefined : process.env.ELECTRON_RENDERER_URL;
export const PAGE_URL = devServer ? `${devServer}/` : `${ORIGIN}index.html`;
const ALLOWED_URLS = [ORIGIN, 'blob:', ...(devServer ? [PAGE_URL, PAGE_URL.replace('http', 'ws')] : [])];

/** What the build writes into the page where the nonce belongs. */
const NONCE_PLACEHOLDER = 'CSP_NONCE';
const PAGE_FILE = /^(index\.html|assets\/[\w-]+\.(js|css))$/;
const MIME_TYPES: Record<string, string> = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };

/** The nonce is for the style sheet that wavesurfer writes; `blob:` is for cover art. */
const policy = (nonce: string): string =>
  [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    'img-src blob:',
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');

async function servePage({ url }: Request): Promise<Response> {
  const name = url.slice(ORIGIN.length);
  const known = url.startsWith(ORIGIN) && PAGE_FILE.test(name);
  const text =
    known && (await readFile(join(packageRoot(), 'dist', 'renderer', name), 'utf8').catch(() => false as const));
  if (text === false) return new Response(null, { status: 404 });
  const nonce = randomBytes(16).toString('base64');
  return new Response(url === PAGE_URL ? text.replaceAll(NONCE_PLACEHOLDER, nonce) : text, {
    headers: {
      'Content-Type': `${MIME_TYPES[extname(name)]}; charset=utf-8`,
      'Content-Security-Policy': policy(nonce),
      'X-Content-Type-Options': 'nosniff',
    },
  });
}

/** The page has a scheme of its own: from `file:` it could read any file. */
export function registerPageScheme(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
}

/** Chromium would ask for system-exclusive messages, which can rewrite a device, along with any use of MIDI. */
export function separateMidiFromSysex(): void {
  const disabled = [app.commandLine.getSwitchValue('disable-features'), 'BlockMidiByDefault'];
  app.commandLine.appendSwitch('disable-features', disabled.filter(Boolean).join());
}

let isMicrophoneAllowed = false;

/** For the moment in which the page opens the input that the user has asked for. */
export function allowMicrophone(isAllowed: boolean): void {
  isMicrophoneAllowed = isAllowed;
}

/** Serves the page, and denies it navigation, windows, other permissions, downloads and the network. */
export function lockDown(): void {
  const { defaultSession } = session;
  protocol.handle(SCHEME, servePage);
  defaultSession.setPermissionRequestHandler((_contents, permission, answer, details) => {
    const wanted = permission === 'media' && 'mediaTypes' in details ? details.mediaTypes : undefined;
    answer(permission === 'midi' || (isMicrophoneAllowed && wanted?.join() === 'audio'));
  });
  // Chromium names the sound devices only to a page that passes this check. Recording needs the request above too.
  defaultSession.setPermissionCheckHandler(
    (_contents, permission, _origin, { mediaType, securityOrigin }) =>
      permission === 'media' && mediaType === 'audio' && securityOrigin !== undefined,
  );
  defaultSession.setSpellCheckerLanguages([]);
  defaultSession.on('will-download', (event) => event.preventDefault());
  defaultSession.webRequest.onBeforeRequest(({ url }, answer) =>
    answer({ cancel: !ALLOWED_URLS.some((start) => url.startsWith(start)) }),
  );
  app.on('web-contents-created', (_event, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
    contents.setWebRTCIPHandlingPolicy('disable_non_proxied_udp');
    contents.on('will-frame-navigate', (event) => {
      if (!(devServer && event.url === PAGE_URL)) event.preventDefault();
    });
    contents.on('will-attach-webview', (event) => event.preventDefault());
  });
}
