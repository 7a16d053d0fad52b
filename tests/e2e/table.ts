import { expect } from './editor.ts';

export function tableOf(editor) {
  const grid = editor.page.getByRole('grid', { name: 'Files' });
  const row = (name) => grid.getByRole('row').filter({ has: editor.page.getByRole('rowheader', { name }) });
  const cell = async (name, column) => {
    const read = async () => (await grid.getByRole('columnheader').allInnerTexts()).map((text) => text.trim());
    // A column comes with the first row that has a value for it.
    await expect.poll(read, { timeout: 30_000 }).toContain(column);
    const labels = await read();
    return row(name).locator(`[data-column="${labels.indexOf(column)}"]`);
  };
  const click = async (name, column, modifiers?) => (await cell(name, column)).click({ modifiers });
  const shows = async (name, column, text) => expect(await cell(name, column)).toHaveText(text, { timeout: 30_000 });
  const read = () => expect(grid).toHaveAttribute('aria-busy', 'false', { timeout: 30_000 });
  async function addColumns(...labels) {
    await editor.button('Columns').click();
    for (const label of labels) await editor.dialog.getByLabel(label, { exact: true }).check();
    await editor.confirm('Done');
  }
  return {
    addColumns,
    grid,
    row,
    cell,
    click,
    shows,
    read,
    names: grid.getByRole('rowheader'),
    changed: grid.locator('.changed'),
  };
}
