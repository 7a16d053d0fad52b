import { z } from 'zod';
import { ACTION_IDS } from '../actions.ts';
import { preferencesSchema, type Preferences } from './preferences.ts';
import { document, handle, nothing, takes, task } from './request.ts';

const actions = z.array(z.enum(ACTION_IDS)).max(ACTION_IDS.length);

export const windowRequests = {
  connect: takes(nothing).replies<Preferences>(),
  setPreferences: takes(preferencesSchema),
  setMenuState: takes(
    z.strictObject({
      enabled: actions,
      checked: actions,
      title: z.string().max(1024),
      document: document.optional(),
      folder: handle.optional(),
    }),
  ),
  showContextMenu: takes(z.array(actions).max(8)),
  copyText: takes(z.string().max(1 << 20)),
  cancel: takes(z.strictObject({ task })),
  closeWindow: takes(z.strictObject({ confirmed: z.boolean() })),
};
