import { app } from 'electron';
import { spawnSync } from 'node:child_process';

const NO_DISPLAY = '--ozone-platform=headless';

const drained = (stream: NodeJS.WriteStream): Promise<unknown> => new Promise((resolve) => stream.write('', resolve));

/** Runs a command in the packaged executable, with no window, and exits with its status. */
export function runPackagedCommand(args: string[]): void {
  // On Linux, Chromium ends the process where there is no display, and reads its switches before any script runs.
  if (
    process.platform === 'linux' &&
    !args.includes(NO_DISPLAY) &&
    !process.env.DISPLAY &&
    !process.env.WAYLAND_DISPLAY
  ) {
    // Ctrl+C reaches the child too, which needs its moment to clean up.
    process.on('SIGINT', () => undefined);
    process.exit(spawnSync(process.execPath, [NO_DISPLAY, ...args], { stdio: 'inherit' }).status ?? 1);
  }
  app.disableHardwareAcceleration();
  app.commandLine.appendSwitch('log-level', '3');
  app.dock?.hide();
  const own = args.filter((arg) => arg !== NO_DISPLAY && arg !== '--no-sandbox');
  // Imported late, so that the window's start does not pay for it.
  void import('../cli/program.ts').then(async ({ runCommand }) => {
    const status = await runCommand(own);
    await Promise.all([drained(process.stdout), drained(process.stderr)]);
    app.exit(status);
  });
}
