import { app, Menu, type MenuItemConstructorOptions as Item } from 'electron';
import { ACTION_IDS, ACTIONS, isClipboardAction, MENUS, type ActionId } from '../../shared/actions.ts';
import type { EditorApp } from './editor-app.ts';

const LINE: Item = { type: 'separator' };
const isMac = process.platform === 'darwin';

/** The menu bar and the context menus. They only name actions: the page runs them, and handles their keys. */
export class Menus {
  readonly #editor: EditorApp;
  #enabled = new Set<ActionId>();
  #checked = new Set<ActionId>();
  #bar: { menu: Menu; recent: readonly string[] } | null = null;

  constructor(editor: EditorApp) {
    this.#editor = editor;
  }

  update(enabled: ActionId[], checked: ActionId[]): void {
    this.#enabled = new Set(enabled);
    this.#checked = new Set(checked);
    const { recent } = this.#editor.settings.values;
    if (this.#bar?.recent.join('\0') !== recent.join('\0')) return this.install();
    for (const id of ACTION_IDS) Object.assign(this.#bar.menu.getMenuItemById(id) ?? {}, this.#stateOf(id));
  }

  install(): void {
    const extras: Partial<Record<string, Item[]>> = {
      File: isMac ? [] : [LINE, { role: 'quit' }],
      View: [LINE, { role: 'togglefullscreen' }],
      Help: isMac ? [] : [{ label: 'About Earmark', click: () => app.showAboutPanel() }],
    };
    const template = Object.entries(MENUS).map(([name, groups]): Item => {
      const items = groups.flatMap((group) => [LINE, ...this.#inSubmenus(group)]).slice(1);
      if (name === 'File') items.splice(1, 0, this.#recentFiles());
      return {
        label: `&${name}`,
        ...(name === 'Help' && { role: 'help' }),
        submenu: [...items, ...(extras[name] ?? [])],
      };
    });
    if (isMac) template.splice(-1, 0, { role: 'windowMenu' });
    const menu = Menu.buildFromTemplate(isMac ? [{ role: 'appMenu' }, ...template] : template);
    app.setAboutPanelOptions({ applicationName: 'Earmark', applicationVersion: app.getVersion() });
    Menu.setApplicationMenu(menu);
    this.#bar = { menu, recent: this.#editor.settings.values.recent };
  }

  /** With no actions, it is the menu of a text field. */
  popUp(groups: ActionId[][]): void {
    const textItems: Item[] = [{ role: 'cut' }, { role: 'copy' }, { role: 'paste' }, LINE, { role: 'selectAll' }];
    Menu.buildFromTemplate(groups.length > 0 ? this.#items(groups) : textItems).popup({
      window: this.#editor.window.native,
    });
  }

  #items(groups: readonly (readonly ActionId[])[]): Item[] {
    return groups.flatMap((group) => [LINE, ...group.map((id) => this.#item(id))]).slice(1);
  }

  #inSubmenus(ids: readonly ActionId[]): Item[] {
    return ids.flatMap((id) => {
      const { submenu } = ACTIONS[id];
      if (!submenu) return this.#item(id);
      const members = ids.filter((other) => ACTIONS[other].submenu === submenu);
      return members[0] === id ? { label: submenu, submenu: this.#items([members]) } : [];
    });
  }

  #item(id: ActionId): Item {
    const { label, keys, toggle } = ACTIONS[id];
    return {
      id,
      label,
      type: toggle ? 'checkbox' : 'normal',
      accelerator: keys?.[0],
      registerAccelerator: false,
      ...this.#stateOf(id),
      click: (item, _window, { triggeredByAccelerator }) => {
        Object.assign(item, this.#stateOf(id));
        // macOS registers every accelerator, and hands us the keys that the page chose to leave alone. It flags a
        // choice made in the menu by keyboard or VoiceOver the same way, but the page has seen no key then.
        const { window } = this.#editor;
        if (isClipboardAction(id)) window.native.webContents[id]();
        if (!(isMac && triggeredByAccelerator && window.hasJustSeenKey)) window.send('action', id);
      },
    };
  }

  #stateOf(id: ActionId): Pick<Item, 'enabled' | 'checked'> {
    // A text field may want the clipboard at any time.
    return { enabled: this.#enabled.has(id) || isClipboardAction(id), checked: this.#checked.has(id) };
  }

  #recentFiles(): Item {
    const editor = this.#editor;
    const files = editor.settings.values.recent.map((path): Item => ({
      label: path.replaceAll('&', '&&'),
      click: () => void editor.offer([path]),
    }));
    const clear = (): void => {
      app.clearRecentDocuments();
      editor.setRecent([]);
    };
    return {
      label: 'Open recent',
      enabled: files.length > 0,
      submenu: [...files, LINE, { label: 'Clear', click: clear }],
    };
  }
}
