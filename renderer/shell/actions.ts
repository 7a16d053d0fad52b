import type { Preferences } from '../../shared/ipc.ts';
import { onDocument } from '../document/behaviours.ts';
import { togglingPreference, type Behaviour, type Behaviours } from '../services/actions.ts';
import { request } from '../services/bridge.ts';
import { openDialog } from '../services/dialogs.ts';
import { focusOn } from '../services/focus.ts';
import { say } from '../services/notices.ts';
import { preferences } from '../services/preferences.ts';
import ActionSearch from './ActionSearch.vue';
import { locateFfmpeg } from './importing.ts';
import ShortcutSheet from './ShortcutSheet.vue';
import { activeTab, cycleTabs } from './tabs.ts';

const onTab = (run: () => unknown): Behaviour => ({ run, enabled: () => activeTab.value !== undefined });

const theme = (name: Preferences['theme']): Behaviour => ({
  run: () => (preferences.theme = name),
  checked: () => preferences.theme === name,
});

async function openSample(): Promise<void> {
  say('Making the sample…');
  await request('openSample').finally(() => say(''));
}

export const shellActions = {
  open: { run: () => request('chooseFiles') },
  openSample: { run: openSample },
  locateFfmpeg: { run: locateFfmpeg },
  closeTab: onTab(() => activeTab.value?.close()),
  undo: onDocument(
    (document) => document.undo(),
    ({ history }) => history.undoLabel !== null,
  ),
  redo: onDocument(
    (document) => document.redo(),
    ({ history }) => history.redoLabel !== null,
  ),
  focusInspector: onDocument(() => {
    preferences.inspector = true;
    return focusOn('inspector');
  }),
  inspector: togglingPreference('inspector'),
  nextTab: onTab(() => cycleTabs(1)),
  previousTab: onTab(() => cycleTabs(-1)),
  systemTheme: theme('system'),
  lightTheme: theme('light'),
  darkTheme: theme('dark'),
  findAction: { run: () => openDialog(ActionSearch, {}) },
  shortcuts: { run: () => openDialog(ShortcutSheet, {}) },
} satisfies Behaviours;
