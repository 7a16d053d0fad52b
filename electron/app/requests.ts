import { ipcMain, type IpcMainEvent, type IpcMainInvokeEvent } from 'electron';
import type { z } from 'zod';
import { EarmarkError } from '../../shared/errors.ts';
import { takePartSchema } from '../../shared/ipc/recording.ts';
import { droppedPathsSchema, REQUESTS } from '../../shared/ipc/requests.ts';
import { CHANNELS, type Input, type Outcome, type Reply, type RequestName } from '../../shared/ipc.ts';
import type { EditorApp } from './editor-app.ts';

export type Handlers<Names extends RequestName = RequestName> = {
  [Name in Names]: (input: Input<Name>) => Reply<Name> | Promise<Reply<Name>>;
};

const refusal = (reason: string): EarmarkError => new EarmarkError('usage', `refused a request: ${reason}`);

function checked<Value>(schema: z.ZodType<Value>, input: unknown): Value {
  const { success, data, error } = schema.safeParse(input);
  if (success) return data;
  const [{ path, message }] = error.issues;
  throw refusal(`${path.join('.') || 'its shape'} is wrong (${message})`);
}

/** Answers the page's requests, once their sender and their shape are checked. */
export function serveRequests(editor: EditorApp, handlers: Handlers): void {
  async function answer(event: IpcMainEvent | IpcMainInvokeEvent, work: () => unknown): Promise<Outcome<unknown>> {
    try {
      if (!editor.window.isPage(event.senderFrame)) throw refusal('it did not come from the editor');
      return { value: await work() };
    } catch (error) {
      const data = EarmarkError.from(error).toJSON();
      return { error: { ...data, message: editor.documents.withoutOwnFolders(data.message) } };
    }
  }

  ipcMain.handle(CHANNELS.request, (event, name: unknown, input: unknown) =>
    answer(event, () => {
      if (typeof name !== 'string' || !Object.hasOwn(REQUESTS, name)) throw refusal('its name is unknown');
      const handler = handlers[name as RequestName] as (input: unknown) => unknown;
      return handler(checked<unknown>(REQUESTS[name as RequestName].schema, input));
    }),
  );
  ipcMain.on(CHANNELS.take, (event) => {
    const port = event.ports.at(0);
    port?.on('message', ({ data }) => {
      const appending = answer(event, () => editor.documents.takes.append(checked(takePartSchema, data)));
      void appending.then((outcome) => port.postMessage(outcome));
    });
    port?.start();
  });
  ipcMain.handle(CHANNELS.drop, (event, paths: unknown) =>
    answer(event, () => editor.offer(checked(droppedPathsSchema, paths))),
  );
}
