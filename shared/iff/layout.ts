import { EarmarkError } from '../errors.ts';
import { ByteBuilder, Cursor } from '../io/cursor.ts';
import { field, type Field, type FieldContext, type Fields, type ValueOf } from './fields.ts';

export interface LayoutOptions {
  littleEndian?: boolean;
}

/** What a layout can be tested against and read from: a `Chunk` is one. */
export interface Readable {
  read(length?: number): Promise<Uint8Array>;
  /** The bytes from the position on, without moving. */
  peek(length?: number): Promise<Uint8Array>;
}

/** The type of a layout's values. */
export type LayoutValue<L> = L extends Layout<infer F> ? ValueOf<F> : never;

/** The body of a chunk type, declared as an ordered list of fields. Reading, writing and the type follow from it. */
export class Layout<F extends Fields> {
  readonly #record: Field<ValueOf<F>>;
  readonly #littleEndian: boolean;

  constructor(fields: F, { littleEndian = false }: LayoutOptions = {}) {
    this.#record = field.record(fields);
    this.#littleEndian = littleEndian;
  }

  /** Throws `malformed` if the bytes end early or a constant differs; with `forgiving`, cut repeats give what is there. */
  decode(bytes: Uint8Array, options: LayoutOptions & { forgiving?: boolean } = {}): ValueOf<F> {
    return this.#record.read(new Cursor(bytes), this.#context(options));
  }

  encode(value: ValueOf<F>, options: LayoutOptions = {}): Uint8Array {
    const builder = new ByteBuilder();
    this.#record.write(builder, value, this.#context(options));
    return builder.bytes;
  }

  /** Reads a value at a chunk's position, and moves past it. After an error the position is as it was. */
  async read(chunk: Readable, options: LayoutOptions = {}): Promise<ValueOf<F>> {
    const cursor = new Cursor(await chunk.peek());
    const value = this.#record.read(cursor, this.#context(options));
    await chunk.read(cursor.position);
    return value;
  }

  /** Whether these bytes, or a chunk's next ones, hold a value. The chunk's position stays. */
  async matches(input: Uint8Array | Readable, options: LayoutOptions = {}): Promise<boolean> {
    const bytes = ArrayBuffer.isView(input) ? input : await input.peek();
    try {
      this.decode(bytes, options);
      return true;
    } catch (error) {
      if (error instanceof EarmarkError) return false;
      throw error;
    }
  }

  #context({
    littleEndian = this.#littleEndian,
    forgiving = false,
  }: LayoutOptions & { forgiving?: boolean }): FieldContext {
    return { littleEndian, forgiving, earlier: {} };
  }
}
