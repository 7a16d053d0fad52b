// Preloaded into the command line: kills the process for real at the nth call that changes the disk.
const fs = process.getBuiltinModule('node:fs');

let remaining = Number(process.env.KILL_AT);
for (const name of ['writeSync', 'fsyncSync', 'ftruncateSync', 'renameSync']) {
  const real = fs[name];
  fs[name] = (...args) => {
    if (!(name === 'writeSync' && args[0] <= 2) && --remaining === 0) process.kill(process.pid, 'SIGKILL');
    return real(...args);
  };
}
