// Which channels feed which, when audio moves to other speakers. A speaker is a bit of WAV's mask. The gains are those of
// ITU-R BS.775: a speaker that is missing goes to its neighbours at -3 dB, and the LFE is left out.
import type { Route } from '../../model/edit-list.ts';
import { usualSpeakers } from '../../model/parts/channel-layout.ts';

/** Some channels, with their speakers where those are stated. */
export interface ChannelSet {
  channels: number;
  speakers?: readonly number[] | null;
}

const [L, R, C, LFE, LS, RS, LC, RC, CS, L_SIDE, R_SIDE, TOP, L_TOP, C_TOP, R_TOP, LS_TOP, CS_TOP, RS_TOP] = Array.from(
  { length: 18 },
  (_, bit) => 2 ** bit,
);

/** The same place under another name. It takes a missing speaker's sound at its full level. */
const TWINS = new Map([
  [LS, L_SIDE],
  [RS, R_SIDE],
  [L_SIDE, LS],
  [R_SIDE, RS],
  [LC, L],
  [RC, R],
]);
/** Where it goes otherwise. One that is not listed goes to both sides, as the centre does. */
const NEIGHBOURS = new Map([
  [LFE, []],
  [LS, [L]],
  [L_SIDE, [L]],
  [L_TOP, [L]],
  [LC, [L]],
  [RS, [R]],
  [R_SIDE, [R]],
  [R_TOP, [R]],
  [RC, [R]],
  [CS, [LS, RS]],
  [CS_TOP, [LS, RS]],
  [LS_TOP, [LS]],
  [RS_TOP, [RS]],
  [TOP, [C]],
  [C_TOP, [C]],
]);

/** The target has a left and a right, at which every way ends. */
function feeds(speaker: number, target: readonly number[], gain: number): Omit<Route, 'from'>[] {
  const own = [speaker, TWINS.get(speaker)].find((each) => each && target.includes(each));
  if (own) return [{ to: target.indexOf(own), gain }];
  return (NEIGHBOURS.get(speaker) ?? [L, R]).flatMap((next) => feeds(next, target, gain * Math.SQRT1_2));
}

const numbers = (count: number): number[] => [...Array(count).keys()];

/** Without speakers, mono goes to every channel. Other channels keep their numbers, and those left over are mixed in by turns. */
function byNumbers(from: number, to: number): Route[] {
  if (from === 1) return numbers(to).map((channel) => ({ from: 0, to: channel, gain: 1 }));
  return numbers(from).map((channel) => ({
    from: channel,
    to: channel % to,
    gain: 1 / Math.ceil((from - (channel % to)) / to),
  }));
}

/** Null where the speakers on either side are not known. */
export function routesBySpeaker(from: ChannelSet, to: ChannelSet): Route[] | null {
  if (to.channels === 1) {
    // The mean of the stereo mix has the standard's proportions. Channels that state no speakers all count alike.
    const stereo = from.speakers && from.channels > 2 ? routesBySpeaker(from, { channels: 2 }) : null;
    return stereo && stereo.map((route) => ({ ...route, to: 0, gain: route.gain / 2 }));
  }
  const target = to.speakers ?? usualSpeakers(to.channels);
  if (!target?.includes(L) || !target.includes(R)) return null;
  if (from.channels === 1)
    return (target.includes(C) ? [C] : [L, R]).map((each) => ({ from: 0, to: target.indexOf(each), gain: 1 }));
  const source = from.speakers ?? usualSpeakers(from.channels);
  const keepsNumbers = from.channels === to.channels && !(from.speakers?.every(Boolean) && to.speakers?.every(Boolean));
  if (!source || keepsNumbers) return null;
  return source.flatMap((speaker, channel) => feeds(speaker, target, 1).map((route) => ({ from: channel, ...route })));
}

export const mixRoutes = (from: ChannelSet, to: ChannelSet): Route[] =>
  routesBySpeaker(from, to) ?? byNumbers(from.channels, to.channels);
