import { expect } from '@playwright/test';

/** Holds back the requests with this name and these fields in the main process, so that a job lasts until the test ends it. */
export async function hold({ app }, held, fields = {}) {
  await app.evaluate(
    ({ ipcMain }, [held, fields]) => {
      const [channel, answer] = [...ipcMain._invokeHandlers].find(([name]) => /request/.test(name));
      const gate = (globalThis.gate = { ...Promise.withResolvers(), seen: [] });
      ipcMain.removeHandler(channel);
      ipcMain.handle(channel, async (event, name, input) => {
        gate.seen.push({ name, task: input?.task });
        if (
          name === held &&
          Object.entries(fields).every(([key, value]) => JSON.stringify(input[key]) === JSON.stringify(value))
        )
          await gate.promise;
        return answer(event, name, input);
      });
    },
    [held, fields],
  );
  const tasksOf = (wanted) =>
    app.evaluate(
      (_, wanted) => globalThis.gate.seen.flatMap(({ name, task }) => (name === wanted ? [task] : [])),
      wanted,
    );
  return {
    tasksOf,
    reached: () => expect.poll(() => tasksOf(held)).toHaveLength(1),
    release: () => app.evaluate(() => globalThis.gate.resolve()),
  };
}
