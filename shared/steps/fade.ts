import { fade } from '../audio/edits/levels.ts';
import { counted } from '../model/describe.ts';
import { FADE_SHAPES } from '../model/edit-list.ts';
import { defineStep, type StepKind } from './kind.ts';
import { choice, length, toggle } from './params.ts';

const fadeStep = (direction: 'in' | 'out'): StepKind =>
  defineStep({
    label: `Fade ${direction}`,
    help:
      direction === 'in' ? 'fade in the start, as far as the first loop' : 'fade out the end, from the last loop on',
    group: 'Level',
    params: {
      value: length({ label: 'Length', otherwise: 'all of the range' }),
      shape: choice({ label: 'Shape', choices: FADE_SHAPES, default: 'linear' }),
      'into-loops': toggle({ label: 'Fade into loops too', default: false }),
    },
    edit({ list, span, hasRange, frames, loops, report }, { value: wanted, shape, 'into-loops': intoLoops }) {
      // A loop that is faded jumps in level each time round. A fade whose place was chosen is left as it is.
      const spared = wanted === undefined || hasRange || intoLoops ? [] : loops.filter(({ end }) => end <= frames);
      const room = spared.reduce(
        (least, { start, end }) => Math.min(least, direction === 'in' ? start : frames - end),
        Infinity,
      );
      const faded = Math.min(wanted ?? Infinity, span.end - span.start, room);
      if (wanted !== undefined && faded < wanted) {
        const count = counted(faded, 'frame');
        const fate =
          faded < room
            ? `shortened to the ${hasRange ? 'range' : 'audio'}'s ${count}`
            : faded > 0
              ? `shortened to ${count}, so that it stops at the loop`
              : `left out, as the loop reaches the ${direction === 'in' ? 'start' : 'end'}`;
        report.add('changed', `the fade ${direction} is ${fate}`);
      }
      const start = direction === 'in' ? span.start : span.end - faded;
      return faded > 0 ? fade(list, { ...span, start, end: start + faded }, direction, shape) : null;
    },
  });

export const fadeInStep = fadeStep('in');
export const fadeOutStep = fadeStep('out');
