import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The package's own folder: the parent of electron/ in the source, and of dist/ in every bundle. */
export function packageRoot(): string {
  const here = dirname(fileURLToPath(import.meta.url));
  return /^(.*)[\\/]dist[\\/](?:node|lib|main)(?:[\\/]chunks)?$/.exec(here)?.[1] ?? dirname(here);
}

/** A script that `npm run build:node` makes, such as a worker's. */
export const builtScript = (name: string): string => join(packageRoot(), 'dist', 'node', `${name}.cjs`);
