import { canPlay, hasLoop, hasSelection, onDocument, showingBar } from '../../document/behaviours.ts';
import { togglingPreference, type Behaviours } from '../../services/actions.ts';
import { panes } from '../../services/panes.ts';
import { listen, listeningTo, stepSpeed } from './listening.ts';
import { player } from './player.ts';

const showingListening = showingBar('listening');

export const playbackActions = {
  play: onDocument((document) => player.toggle(document), canPlay),
  stop: onDocument(
    () => player.stop(),
    () => player.playing,
  ),
  playAround: onDocument(
    (document) => player.playAround(document, document.selection ?? { start: document.cursor, end: document.cursor }),
    canPlay,
  ),
  playLoop: onDocument(
    (document) => player.toggleLoop(document),
    (document) => canPlay(document) && (hasLoop(document) || hasSelection(document) || player.looping),
  ),
  toStart: onDocument((document) => player.jump(document, 0)),
  toEnd: onDocument((document) => player.jump(document, document.frames)),
  goTo: onDocument(() => (panes.typedPosition = 'position')),
  listening: {
    ...showingListening,
    run: () => (panes.bar === 'listening' ? (panes.bar = null) : showingListening.run()),
    checked: () => panes.bar === 'listening',
  },
  slower: onDocument((document) => stepSpeed(document, -1), canPlay),
  faster: onDocument((document) => stepSpeed(document, 1), canPlay),
  normalSpeed: onDocument(
    (document) => listen(document, { speed: 1 }),
    (document) => listeningTo(document).speed !== 1,
  ),
  follow: togglingPreference('follow'),
} satisfies Behaviours;
