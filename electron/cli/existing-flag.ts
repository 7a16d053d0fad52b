import type { Option } from 'commander';
import { EXISTING_MODES } from '../../shared/model/export.ts';
import { choice } from './flags.ts';

export const existingFlag = (): Option =>
  choice(
    '--existing <what>',
    'an output that exists is skipped if it is what would be written, and otherwise fails (check, the default) or is ' +
      'replaced (update); skip and overwrite do not look at it',
    EXISTING_MODES,
  );
