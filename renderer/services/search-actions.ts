import { ACTIONS, MENUS, type ActionId } from '../../shared/actions.ts';

export interface FoundAction {
  id: ActionId;
  menu: string;
}

/** Lower case, with no hyphens and one spelling, so that "highpass" and "normalize" find "High-pass" and "Normalise". */
const plain = (text: string): string => text.toLowerCase().replaceAll('-', '').replaceAll('iz', 'is');

/** The actions that have every word of `query`. Those that have them in their labels come first. */
export function searchActions(query: string): FoundAction[] {
  const phrase = plain(query.trim());
  const words = phrase.split(/\s+/);
  const hasWords = (text: string): boolean => words.every((word) => text.includes(word));
  const ranked = Object.entries(MENUS).flatMap(([name, groups]) =>
    groups.flat().map((id: ActionId) => {
      const menu = ACTIONS[id].submenu ?? name;
      const label = plain(ACTIONS[id].label.replace('…', ''));
      const all = plain(`${label} ${menu} ${ACTIONS[id].keywords ?? ''}`);
      const rank = [label === phrase, label.startsWith(phrase), hasWords(label), hasWords(all)].indexOf(true);
      return { id, menu, rank };
    }),
  );
  return ranked.filter(({ id, rank }) => rank >= 0 && id !== 'findAction').sort((a, b) => a.rank - b.rank);
}
