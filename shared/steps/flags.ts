// The export options that edit the audio are short ways to write steps.
import type { ExportOptions } from '../model/export-options.ts';
import { parsePosition } from '../model/position.ts';
import type { Step } from '../model/step.ts';
import { trimmedRange, type Timeline } from './runner/positions.ts';

/**
 * The steps of the flags, in the fixed order in which they apply. `options.steps` follow them. With the `timeline` of a
 * file, a trim that keeps all of it is left out, and a crossfade goes before a trim only where it needs the audio that
 * the trim removes.
 */
export function stepsOfFlags(options: ExportOptions, timeline?: Timeline): Step[] {
  const { pickChannels, silence, trim, gain, fadeShape: shape } = options;
  const kept = timeline && trimmedRange(timeline, trim);
  const trims = !!trim && (!kept || kept.end - kept.start < timeline.frames);
  const needsTrimmedAudio = (): boolean => {
    if (!kept) return true;
    const wanted = parsePosition(options.crossfade ?? 0, timeline.sampleRate);
    return (
      kept.start > 0 &&
      timeline.metadata.loops.some(
        ({ start, end }) => start >= kept.start && end <= kept.end && start - wanted < kept.start,
      )
    );
  };
  const crossfade = !!options.crossfade && { step: 'crossfade', value: options.crossfade };
  const crossfadesFirst = crossfade && trims && needsTrimmedAudio();
  const fade = { shape, ...(options.metadata === 'none' && { 'into-loops': true }) };
  const steps: (Step | false)[] = [
    !!pickChannels && { step: 'pick-channels', value: pickChannels },
    !!silence?.length && { step: 'silence', range: silence },
    !!options.delete?.length && { step: 'delete', range: options.delete },
    crossfadesFirst && crossfade,
    trims && { step: 'crop', range: trim },
    !!options.trimSilence && {
      step: 'trim-silence',
      threshold: options.silenceThreshold,
      margin: options.silenceMargin,
    },
    !!options.removeDc && { step: 'remove-dc' },
    !!gain && { step: 'gain', value: gain },
    !crossfadesFirst && crossfade,
    !!options.reverse && { step: 'reverse' },
    !!options.fadeIn && { step: 'fade-in', value: options.fadeIn, ...fade },
    !!options.fadeOut && { step: 'fade-out', value: options.fadeOut, ...fade },
  ];
  return steps.filter((step) => step !== false);
}
