// The contract between the main process and the page. Its requests are declared by topic in ipc/. Only their types are
// imported here, so that neither the page nor the preload script loads zod.
import type { z } from 'zod';
import type { ActionId } from './actions.ts';
import type { ErrorData } from './errors.ts';
import type { TabFolder } from './ipc/folders.ts';
import type { REQUESTS } from './ipc/requests.ts';
import type { Json, TabFile, Place } from './ipc/values.ts';
import type { BatchProgress } from './model/export.ts';
import type { TableRow } from './table/row.ts';

export type { Preferences } from './ipc/preferences.ts';
export * from './ipc/values.ts';

export const CHANNELS = {
  request: 'earmark:request',
  drop: 'earmark:drop',
  event: 'earmark:event',
  take: 'earmark:take',
} as const;

type Requests = typeof REQUESTS;
export type RequestName = keyof Requests;
export type Input<Name extends RequestName> = z.infer<Requests[Name]['schema']>;
export type Reply<Name extends RequestName> = NonNullable<Requests[Name]['reply']>['value'];
export type Detection = Input<'detect'>['detection'];

export interface Events {
  opened: TabFile;
  folderOpened: TabFolder;
  /** Some rows of the listing that `task` asked for. */
  folderRows: { folder: number; task: number; rows: Json<TableRow[]>; isLast: boolean };
  listOffered: Place;
  importOffered: Place;
  recent: Place[];
  diskChanged: { document: number; state: DiskState };
  progress: { task: number; progress: number | BatchProgress };
  problem: string;
  action: ActionId;
  closeRequested: null;
}
export type DiskState = 'same' | 'changed' | 'gone';
export type EventMessage = { [Name in keyof Events]: { name: Name; data: Events[Name] } }[keyof Events];

/** Errors lose their fields on the way between processes, so they travel as data. */
export type Outcome<Value> = { value: Value } | { error: ErrorData };

/** What the preload script gives the page as `window.earmark`. */
export interface Bridge<DroppedFile> {
  request<Name extends RequestName>(name: Name, input: Input<Name>): Promise<Outcome<Reply<Name>>>;
  drop(files: DroppedFile[]): Promise<Outcome<void>>;
  listen(listener: (message: EventMessage) => void): void;
}
