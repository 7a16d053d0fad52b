// ITU-T G.726, which took over G.721 and G.723. Capitals in comments name the blocks of its section 4.
import { bitLength, clamp, wrap16 } from './int16.ts';

/** A bit rate's tables, by the magnitude of a code. Logarithms are to base 2, in 128ths. */
export interface G726Rate {
  codeBits: number;
  /** The logarithm of the normalised difference at which the next magnitude starts. */
  thresholds: number[];
  /** The logarithm of the normalised difference that a magnitude stands for. */
  levels: number[];
  /** W(I), in 16ths. */
  scaleWeights: number[];
  /** F(I). */
  speedWeights: number[];
}

const ZEROS = 6;
const POLE_1 = 6;
const POLE_2 = 7;
const FLOAT_SIGN = 1 << 10;
/** Samples have 14 bits. */
const MIN_SAMPLE = -8192;
const MAX_SAMPLE = 8191;

/** FLOATA and FLOATB: a sign, 4 bits of exponent and 6 of mantissa. */
function toFloat(negative: boolean, magnitude: number): number {
  const exponent = bitLength(magnitude);
  return (negative ? FLOAT_SIGN : 0) | (exponent << 6) | 32 | ((magnitude << 6) >> exponent);
}

/**
 * FMULT. The standard adds 48 to the product of the mantissas before it drops 4 bits. libsndfile, and so Audacity,
 * does not, and we follow it. Audio from one kind of encoder comes out noisier from the other kind of decoder.
 */
function multiply(weight: number, float: number): number {
  const weightSign = weight >> 31;
  const magnitude = (((weight >> 2) ^ weightSign) - weightSign) & 0x1fff;
  const exponent = bitLength(magnitude);
  const mantissa = ((32 | ((magnitude << 6) >> exponent)) * (float & 63)) >> 4;
  const shift = exponent + ((float >> 6) & 15) - 19;
  const product = (shift < 0 ? mantissa >> -shift : mantissa << shift) & 0x7fff;
  const sign = weightSign ^ ((float << 21) >> 31);
  return (product ^ sign) - sign;
}

export class G726State {
  private readonly rate: G726Rate;
  /** Six zeros, then two poles. */
  private weights = new Int16Array(8);
  /** What the weights apply to, as floats: the last six differences, then the last two samples. */
  private history = new Int16Array(8).fill(toFloat(false, 0));
  /** The signs of the last two partial reconstructions, the newer in bit 0. */
  private partialSigns = 0;
  private fastScale = 544;
  private slowScale = 34816;
  private shortAverage = 0;
  private longAverage = 0;
  private speed = 0;
  private tone = false;
  // These three are ready for the next code.
  private scale = 544;
  private zeroEstimate = 0;
  private estimate = 0;

  constructor(rate: G726Rate) {
    this.rate = rate;
  }

  clone(): G726State {
    return Object.assign(new G726State(this.rate), this, {
      weights: this.weights.slice(),
      history: this.history.slice(),
    });
  }

  /** Codes are signed here: a negative one is the complement of its magnitude. The sample may overshoot 14 bits. */
  decode(code: number): number {
    const negative = code < 0;
    const magnitude = code ^ (code >> 31);
    const difference = this.differenceOf(code);
    const size = Math.abs(difference);
    const sample = wrap16(this.estimate + difference);
    const transition = this.tone && size > this.transitionThreshold();
    this.adaptPoles(wrap16(this.zeroEstimate + difference));
    this.adaptZeros(toFloat(negative, size), size === 0 ? 0 : 128);
    if (transition) this.weights.fill(0);
    this.history[POLE_2] = this.history[POLE_1];
    this.history[POLE_1] = toFloat(sample < 0, Math.abs(sample) & 0x7fff);
    this.tone = this.weights[POLE_2] < -11776;
    this.adaptSpeed(this.rate.speedWeights[magnitude], transition);
    this.adaptScale(this.rate.scaleWeights[magnitude]);
    this.predict();
    return sample;
  }

  /** LOG, SUBTB and QUAN. */
  encode(sample: number): number {
    const { thresholds } = this.rate;
    const difference = sample - this.estimate;
    const size = Math.abs(difference);
    const exponent = bitLength(size >> 1);
    const logarithm = (exponent << 7) + (((size << 7) >> exponent) & 127) - (this.scale >> 2);
    let magnitude = 0;
    while (magnitude < thresholds.length && logarithm >= thresholds[magnitude]) magnitude++;
    let code = magnitude ^ (difference >> 31);
    // A sample that overshoots wraps round when decoded, which makes a loud click.
    while (code >= -thresholds.length && this.estimate + this.differenceOf(code) > MAX_SAMPLE) code--;
    while (code < thresholds.length && this.estimate + this.differenceOf(code) < MIN_SAMPLE) code++;
    // The standard never sends a code of all zeros.
    if (code === 0) code = -1;
    this.decode(code);
    return code;
  }

  /** RECONST, ADDA and ANTILOG. */
  private differenceOf(code: number): number {
    const sign = code >> 31;
    const logarithm = this.rate.levels[code ^ sign] + (this.scale >> 2);
    const size = logarithm < 0 ? 0 : ((128 + (logarithm & 127)) << (logarithm >> 7)) >> 7;
    return (size ^ sign) - sign;
  }

  /** TRANS. */
  private transitionThreshold(): number {
    const exponent = this.slowScale >> 15;
    const linear = exponent > 9 ? 31 << 10 : (32 + ((this.slowScale >> 10) & 31)) << exponent;
    return (linear + (linear >> 1)) >> 1;
  }

  /** UPA1, UPA2, LIMC and LIMD. */
  private adaptPoles(partial: number): void {
    const { weights } = this;
    const sign = partial >>> 31;
    const likeLast = 1 - 2 * (sign ^ (this.partialSigns & 1));
    const likeBeforeLast = 1 - 2 * (sign ^ (this.partialSigns >> 1));
    let first = weights[POLE_1] - (weights[POLE_1] >> 8);
    let second = weights[POLE_2] - (weights[POLE_2] >> 7);
    if (partial !== 0) {
      first += 192 * likeLast;
      second += 128 * likeBeforeLast + (clamp(Math.imul(-likeLast, weights[POLE_1]), -8191, 8191) >> 5);
    }
    second = clamp(second, -12288, 12288);
    weights[POLE_1] = clamp(first, second - 15360, 15360 - second);
    weights[POLE_2] = second;
    this.partialSigns = ((this.partialSigns & 1) << 1) | sign;
  }

  /** UPB, and the delay line of differences. */
  private adaptZeros(difference: number, gain: number): void {
    const { weights, history } = this;
    const leak = this.rate.codeBits === 5 ? 9 : 8;
    let newer = difference;
    for (let tap = 0; tap < ZEROS; tap++) {
      const older = history[tap];
      const unlike = ((difference ^ older) << 21) >> 31;
      weights[tap] += (gain ^ unlike) - unlike - (weights[tap] >> leak);
      history[tap] = newer;
      newer = older;
    }
  }

  /** FILTA, FILTB, SUBTC, FILTC and TRIGA. */
  private adaptSpeed(weight: number, transition: boolean): void {
    this.shortAverage += ((weight << 9) - this.shortAverage) >> 5;
    this.longAverage += ((weight << 11) - this.longAverage) >> 7;
    const changing = Math.abs((this.shortAverage << 2) - this.longAverage) >= this.longAverage >> 3;
    const target = changing || this.tone || this.scale < 1536 ? 512 : 0;
    this.speed = transition ? 256 : this.speed + ((target - this.speed) >> 4);
  }

  /** FILTD, LIMB, FILTE, LIMA and MIX. */
  private adaptScale(weight: number): void {
    this.fastScale = clamp(this.scale + (((weight << 5) - this.scale) >> 5), 544, 5120);
    this.slowScale += this.fastScale + (-this.slowScale >> 6);
    const slow = this.slowScale >> 6;
    this.scale = slow + ((Math.imul(this.fastScale - slow, Math.min(this.speed >> 2, 64)) / 64) | 0);
  }

  /** ACCUM. */
  private predict(): void {
    const { weights, history } = this;
    let sum = 0;
    for (let tap = 0; tap < ZEROS; tap++) sum += multiply(weights[tap], history[tap]);
    this.zeroEstimate = wrap16(sum) >> 1;
    sum += multiply(weights[POLE_1], history[POLE_1]) + multiply(weights[POLE_2], history[POLE_2]);
    this.estimate = wrap16(sum) >> 1;
  }
}
