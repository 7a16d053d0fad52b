import EnvelopeOverlay from '../features/editing/EnvelopeOverlay.vue';
import FilterCurve from '../features/shaping/FilterCurve.vue';
import GainReduction from '../features/shaping/GainReduction.vue';
import PauseThreshold from '../features/markers/PauseThreshold.vue';
import type { StepViews } from '../features/steps/StepForm.vue';

/** What steps add to their forms, by their names. */
export const STEP_VIEWS: Partial<Record<string, StepViews>> = {
  'shorten-pauses': { overlay: PauseThreshold },
  envelope: { overlay: EnvelopeOverlay },
  highpass: { picture: FilterCurve },
  lowpass: { picture: FilterCurve },
  eq: { picture: FilterCurve },
  'low-shelf': { picture: FilterCurve },
  'high-shelf': { picture: FilterCurve },
  notch: { picture: FilterCurve },
  compress: { picture: GainReduction },
  gate: { picture: GainReduction },
  deess: { picture: GainReduction },
  limit: { picture: GainReduction },
};
