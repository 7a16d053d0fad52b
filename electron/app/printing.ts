import { BrowserWindow, session } from 'electron';
import { EarmarkError } from '../../shared/errors.ts';

const PAGE_URL = 'earmark://print/';

let pageHtml = '';
let lastUse: Promise<unknown> = Promise.resolve();

/** Shows a page in a hidden window, where it can run no script and load nothing. One page is shown at a time. */
function withPage<T>(parent: BrowserWindow, html: string, use: (window: BrowserWindow) => Promise<T>): Promise<T> {
  const show = async (): Promise<T> => {
    const own = session.fromPartition('print');
    if (!own.protocol.isProtocolHandled('earmark')) {
      const headers = { 'Content-Type': 'text/html; charset=utf-8' };
      own.protocol.handle('earmark', () => new Response(pageHtml, { headers }));
      own.setSpellCheckerLanguages([]);
      own.webRequest.onBeforeRequest(({ url }, answer) => answer({ cancel: url !== PAGE_URL }));
    }
    pageHtml = html;
    const webPreferences = { session: own, javascript: false, sandbox: true, spellcheck: false };
    const window = new BrowserWindow({ parent, show: false, webPreferences });
    try {
      await window.loadURL(PAGE_URL);
      return await use(window);
    } finally {
      window.destroy();
    }
  };
  const result = lastUse.then(show, show);
  lastUse = result;
  return result;
}

/** The countries that print on Letter paper, where the others use A4. */
const LETTER_COUNTRIES = ['US', 'CA', 'MX', 'PH', 'CL'];

export const pdfOf = (parent: BrowserWindow, html: string, country: string): Promise<Uint8Array> =>
  withPage(parent, html, ({ webContents }) =>
    webContents.printToPDF({
      landscape: true,
      pageSize: LETTER_COUNTRIES.includes(country) ? 'Letter' : 'A4',
      generateTaggedPDF: true,
    }),
  );

/** Opens the system's print dialog. */
export const printPage = (parent: BrowserWindow, html: string): Promise<void> =>
  withPage(
    parent,
    html,
    ({ webContents }) =>
      new Promise((resolve, reject) =>
        webContents.print({ landscape: true }, (isPrinted, reason) => {
          if (isPrinted || /cancel/i.test(reason)) resolve();
          else reject(new EarmarkError('usage', `it could not be printed (${reason}); save it as a PDF instead`));
        }),
      ),
  );
