// Every step. Its parser, limits, help, menu item, form and entry in the manual all come from its row.
import { demand } from '../errors.ts';
import { cropStep } from './crop.ts';
import { crossfadeStep } from './crossfade.ts';
import { deleteStep } from './delete.ts';
import { compressStep, deessStep, gateStep, limitStep } from './dynamics.ts';
import { envelopeStep } from './envelope.ts';
import { fadeInStep, fadeOutStep } from './fade.ts';
import { eqStep, highpassStep, highShelfStep, lowpassStep, lowShelfStep, notchStep } from './filters.ts';
import { foldTailStep, loopWholeStep } from './fold.ts';
import { gainStep } from './gain.ts';
import { insertSilenceStep } from './insert-silence.ts';
import { invertStep } from './invert.ts';
import type { StepKind } from './kind.ts';
import { levelStep } from './level.ts';
import { loudnessStep } from './loudness.ts';
import { mixStep } from './mix.ts';
import { normalizeStep } from './normalize.ts';
import { overlayStep } from './overlay.ts';
import { pickChannelsStep } from './pick-channels.ts';
import { pitchStep } from './pitch.ts';
import { removeDcStep } from './remove-dc.ts';
import { declickStep, declipStep, repairStep } from './mend.ts';
import { dehumStep, denoiseStep } from './noise.ts';
import { reverseStep } from './reverse.ts';
import { shortenPausesStep } from './shorten-pauses.ts';
import { silenceStep } from './silence.ts';
import { attenuateStep, denoiseSpeechStep } from './spectral.ts';
import { speedStep } from './speed.ts';
import { stretchStep, tempoStep } from './stretch.ts';
import { trimSilenceStep } from './trim-silence.ts';

/** In the order of menus and lists. */
export const STEPS: Readonly<Record<string, StepKind>> = {
  delete: deleteStep,
  crop: cropStep,
  silence: silenceStep,
  'insert-silence': insertSilenceStep,
  'trim-silence': trimSilenceStep,
  'shorten-pauses': shortenPausesStep,
  reverse: reverseStep,
  overlay: overlayStep,

  gain: gainStep,
  normalize: normalizeStep,
  loudness: loudnessStep,
  'fade-in': fadeInStep,
  'fade-out': fadeOutStep,
  envelope: envelopeStep,
  invert: invertStep,
  'remove-dc': removeDcStep,

  'pick-channels': pickChannelsStep,
  mix: mixStep,

  highpass: highpassStep,
  lowpass: lowpassStep,
  eq: eqStep,
  'low-shelf': lowShelfStep,
  'high-shelf': highShelfStep,
  notch: notchStep,

  compress: compressStep,
  gate: gateStep,
  deess: deessStep,
  limit: limitStep,
  level: levelStep,

  stretch: stretchStep,
  tempo: tempoStep,
  pitch: pitchStep,
  speed: speedStep,

  crossfade: crossfadeStep,
  'fold-tail': foldTailStep,
  'loop-whole': loopWholeStep,

  declip: declipStep,
  declick: declickStep,
  repair: repairStep,
  dehum: dehumStep,
  denoise: denoiseStep,
  'denoise-speech': denoiseSpeechStep,
  attenuate: attenuateStep,
};

export function kindOf(name: string): StepKind {
  demand(Object.hasOwn(STEPS, name), `there is no step "${name}"; choose from ${Object.keys(STEPS).join(', ')}`);
  return STEPS[name];
}
