<!-- The take as it grows. It lies over the waveform of its tab. -->
<script setup lang="ts">
import { useTemplateRef } from 'vue';
import { formatTime } from '../../document/positions.ts';
import { fill, useCanvas, type Surface } from '../../ui/canvas.ts';
import { palette } from '../../ui/palette.ts';
import { FLAG_PADDING, FLAG_PIXELS, RULER_PIXELS } from '../waveform/scene.ts';
import { COLUMNS, type Outline } from './outline.ts';

const TICKS = 5;
const LANES_TOP = RULER_PIXELS + FLAG_PIXELS;

const props = defineProps<{ outline: Outline }>();

function drawLanes(surface: Surface, endX: number): void {
  const { lanes } = props.outline;
  const half = (surface.height - LANES_TOP) / lanes.length / 2;
  const columnAt = (x: number): number => Math.floor((x * COLUMNS) / surface.width);
  lanes.forEach(({ low, high }, channel) => {
    const middle = LANES_TOP + (2 * channel + 1) * half;
    fill(surface, palette.value.line, 0, Math.floor(middle), surface.width, 1);
    surface.context.fillStyle = palette.value.wave;
    for (let x = 0; x < endX; x++) {
      const [from, to] = [columnAt(x), Math.max(columnAt(x) + 1, columnAt(x + 1))];
      const top = Math.min(1, Math.max(...high.subarray(from, to)));
      const bottom = Math.max(-1, Math.min(...low.subarray(from, to)));
      surface.context.fillRect(x, middle - top * half, 1, Math.max(1, (top - bottom) * half));
    }
  });
}

useCanvas(useTemplateRef('canvas'), (surface) => {
  const { context, width, height } = surface;
  const { framesPerColumn, markers, sampleRate, frames } = props.outline;
  const colors = palette.value;
  const xOf = (frame: number): number => Math.round((frame / (COLUMNS * framesPerColumn)) * width);
  const write = (text: string, color: string, x: number, y: number): void => {
    context.fillStyle = color;
    context.fillText(text, x + FLAG_PADDING, y);
  };
  Object.assign(context, { font: `11px ${colors.font}`, textBaseline: 'middle' });
  fill(surface, colors.canvas, 0, 0, width, height);
  fill(surface, colors.panel, 0, 0, width, RULER_PIXELS);
  const tickFrames = Math.floor((COLUMNS * framesPerColumn) / sampleRate / TICKS) * sampleRate;
  for (let frame = 0; frame < TICKS * tickFrames; frame += tickFrames) {
    fill(surface, colors.grid, xOf(frame), 0, 1, height);
    write(formatTime(frame, sampleRate).replace(/\.0+$/, ''), colors.muted, xOf(frame), RULER_PIXELS / 2);
  }
  drawLanes(surface, xOf(frames));
  for (const { position, name } of markers) {
    const x = xOf(position);
    fill(surface, colors.marker, x, RULER_PIXELS, 1, height);
    fill(
      surface,
      colors.flag,
      x,
      RULER_PIXELS + 2,
      context.measureText(name).width + 2 * FLAG_PADDING,
      FLAG_PIXELS - 4,
    );
    write(name, colors['on-flag'], x, RULER_PIXELS + FLAG_PIXELS / 2);
  }
  fill(surface, colors.playhead, xOf(frames), 0, 2, height);
});
</script>

<template>
  <canvas ref="canvas" role="img" aria-label="The take so far" @mousedown.prevent />
</template>

<style scoped>
canvas {
  position: absolute;
  width: 100%;
  height: 100%;
}
</style>
