import { shallowRef, type ShallowRef } from 'vue';

interface Step<State, Note> {
  state: State;
  /** The edit that led to it. */
  label: string;
  mergeKey?: string;
  /** What the caller wants back when the edit is undone or redone. */
  note?: Note;
}

/** Undo and redo, as a list of immutable states. */
export class History<State, Note = never> {
  readonly #at: ShallowRef<{ steps: Step<State, Note>[]; index: number }>;
  readonly #onComing: (state: State) => void;
  #mergeable = false;

  /** `onComing` hears of the next state before anything that watches the history does. */
  constructor(first: State, onComing: (state: State) => void = () => {}) {
    this.#onComing = onComing;
    this.#at = shallowRef({ steps: [{ state: first, label: '' }], index: 0 });
  }

  get state(): State {
    return this.#at.value.steps[this.#at.value.index].state;
  }

  /** How many steps can be undone. */
  get position(): number {
    return this.#at.value.index;
  }

  get states(): State[] {
    return this.#at.value.steps.map(({ state }) => state);
  }

  /** Those of the edits that led to the present state. */
  get notes(): Note[] {
    const { steps, index } = this.#at.value;
    return steps.slice(0, index + 1).flatMap(({ note }) => (note === undefined ? [] : [note]));
  }

  get undoLabel(): string | null {
    return this.#at.value.index > 0 ? this.#at.value.steps[this.#at.value.index].label : null;
  }

  get redoLabel(): string | null {
    return this.#at.value.steps[this.#at.value.index + 1]?.label ?? null;
  }

  /** Edits in a row with one `mergeKey`, such as the letters of a word, are undone together. */
  push(label: string, state: State, mergeKey?: string, note?: Note): void {
    const { steps, index } = this.#at.value;
    const merges = this.#mergeable && mergeKey !== undefined && steps[index].mergeKey === mergeKey;
    const kept = steps.slice(0, merges ? index : index + 1);
    this.#goTo([...kept, { state, label, mergeKey, note }], kept.length);
    this.#mergeable = true;
  }

  /** Gives the note of the edit that was undone or redone. */
  move(by: -1 | 1): Note | undefined {
    const { steps, index } = this.#at.value;
    this.#mergeable = false;
    if (!steps[index + by]) return undefined;
    this.#goTo(steps, index + by);
    return steps[Math.max(index, index + by)].note;
  }

  /** Changes the states, with no step to undo. Null removes a step, but one at least must stay. */
  rewrite(change: (state: State) => State | null): void {
    const { steps, index } = this.#at.value;
    const changed = steps.map((step) => {
      const state = change(step.state);
      return state === null ? [] : [{ ...step, state }];
    });
    this.#goTo(changed.flat(), Math.max(0, changed.slice(0, index + 1).flat().length - 1));
    this.#mergeable = false;
  }

  restart(first: State): void {
    this.#goTo([{ state: first, label: '' }], 0);
  }

  #goTo(steps: Step<State, Note>[], index: number): void {
    this.#onComing(steps[index].state);
    this.#at.value = { steps, index };
  }
}
