import { canPlay, onDocument } from '../../document/behaviours.ts';
import { togglingPreference, type Behaviours } from '../../services/actions.ts';
import { preferences } from '../../services/preferences.ts';
import { playBox } from './box.ts';

export const spectrogramActions = {
  spectrogram: togglingPreference('spectrogram'),
  keepWaveform: { ...togglingPreference('keepWaveform'), enabled: () => preferences.spectrogram },
  fixedLevels: { ...togglingPreference('fixedLevels'), enabled: () => preferences.spectrogram },
  playBox: onDocument(playBox, (document) => canPlay(document) && document.selectedBand !== undefined),
} satisfies Behaviours;
