// The adaptive scale and predictor of one of G.722's two sub-bands. Capitals in comments name the standard's blocks.
import { clamp, saturate } from './int16.ts';

/** 2048 times 2 to the power of 0/32 up to 31/32. */
const ANTILOGS = [
  2048, 2093, 2139, 2186, 2233, 2282, 2332, 2383, 2435, 2489, 2543, 2599, 2656, 2714, 2774, 2834, 2896, 2960, 3025,
  3091, 3158, 3228, 3298, 3371, 3444, 3520, 3597, 3676, 3756, 3838, 3922, 4008,
];
const ZEROS = 6;

export class G722Band {
  /** The prediction of the next sample. */
  estimate = 0;
  scale = 0;
  /** How far the scale can range. Its top is the same in both bands. */
  private readonly octaves: number;
  private logScale = 0;
  private zeroWeights = new Int16Array(ZEROS);
  private differences = new Int16Array(ZEROS);
  private zeroEstimate = 0;
  private firstPole = 0;
  private secondPole = 0;
  private lastDoubled = 0;
  private lastPartial = 0;
  private partialBeforeLast = 0;

  constructor(octaves: number) {
    this.octaves = octaves;
    this.adaptScale(0);
  }

  clone(): G722Band {
    const arrays = { zeroWeights: this.zeroWeights.slice(), differences: this.differences.slice() };
    return Object.assign(new G722Band(this.octaves), this, arrays);
  }

  /** The difference that a quantiser's output level stands for. */
  scaled(level: number): number {
    return Math.imul(this.scale, level) >> 15;
  }

  /** The 15-bit sample that a level stands for. */
  reconstruct(level: number): number {
    return clamp(this.estimate + this.scaled(level), -16384, 16383);
  }

  /** Moves on by one sample. */
  advance(level: number, scaleWeight: number): void {
    const difference = this.scaled(level);
    const doubled = saturate(2 * (this.estimate + difference));
    this.adaptPoles(this.zeroEstimate + difference);
    this.adaptZeros(difference);
    this.adaptScale(scaleWeight);
    // FILTEP and PREDIC.
    const poleEstimate =
      (Math.imul(this.firstPole, doubled) >> 15) + (Math.imul(this.secondPole, this.lastDoubled) >> 15);
    this.estimate = saturate(this.zeroEstimate + poleEstimate);
    this.lastDoubled = doubled;
  }

  /** UPPOL1 and UPPOL2. */
  private adaptPoles(partial: number): void {
    const likeLast = ((partial ^ this.lastPartial) >> 31) | 1;
    const likeBeforeLast = ((partial ^ this.partialBeforeLast) >> 31) | 1;
    const coupling = Math.imul(-likeLast, clamp(this.firstPole, -8191, 8191)) >> 5;
    this.secondPole = clamp(coupling + 128 * likeBeforeLast + ((127 * this.secondPole) >> 7), -12288, 12288);
    const limit = 15360 - this.secondPole;
    this.firstPole = clamp(192 * likeLast + ((255 * this.firstPole) >> 8), -limit, limit);
    this.partialBeforeLast = this.lastPartial;
    this.lastPartial = partial;
  }

  /** UPZERO, DELAYA and FILTEZ. */
  private adaptZeros(difference: number): void {
    const { zeroWeights, differences } = this;
    const gain = difference === 0 ? 0 : 128;
    let newer = difference;
    let sum = 0;
    for (let tap = 0; tap < ZEROS; tap++) {
      const older = differences[tap];
      const unlike = (difference ^ older) >> 31;
      zeroWeights[tap] = ((255 * zeroWeights[tap]) >> 8) + (gain ^ unlike) - unlike;
      differences[tap] = newer;
      sum += Math.imul(zeroWeights[tap], newer) >> 14;
      newer = older;
    }
    this.zeroEstimate = sum;
  }

  /** LOGSCL and SCALEL, or LOGSCH and SCALEH. */
  private adaptScale(weight: number): void {
    this.logScale = clamp(((127 * this.logScale) >> 7) + weight, 0, this.octaves << 11);
    this.scale = ((ANTILOGS[(this.logScale >> 6) & 31] << 1) >> (this.octaves - (this.logScale >> 11))) << 2;
  }
}
