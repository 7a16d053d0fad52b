import { expect, test } from 'vitest';
import { History } from '../../renderer/document/history.ts';

test('an edit after an undo drops what could be redone', () => {
  const history = new History('');
  history.push('First', 'a');
  history.push('Second', 'b');
  history.move(-1);
  expect([history.state, history.undoLabel, history.redoLabel]).toEqual(['a', 'First', 'Second']);
  history.push('Third', 'c');
  history.move(1);
  expect([history.state, history.redoLabel]).toEqual(['c', null]);
});

test('typing is undone as one step, but not across a save', () => {
  const history = new History('');
  for (const text of ['a', 'ab']) history.push('Type', text, 'title');
  history.rewrite((state) => state);
  for (const text of ['abc', 'abcd']) history.push('Type', text, 'title');
  history.move(-1);
  expect(history.state).toBe('ab');
  history.move(-1);
  expect([history.state, history.undoLabel]).toEqual(['', null]);
});
