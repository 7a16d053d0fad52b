import EnvelopeOverlay from '../features/editing/EnvelopeOverlay.vue';
import type { StepViews } from '../features/steps/StepForm.vue';

/** What steps add to their forms, by their names. */
export const STEP_VIEWS: Partial<Record<string, StepViews>> = {
  envelope: { overlay: EnvelopeOverlay },
};
