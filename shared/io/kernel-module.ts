import { MEBIBYTE } from '../limits.ts';
import { latin1Bytes, roundUp } from './bytes.ts';

/** A byte offset in a workspace's memory. */
export type Address = number;

/** Kernels work in whole vectors, so they may read and overwrite this many bytes past the end of any buffer. */
export const OVERRUN_BYTES = 32;

const PAGE_BYTES = 1 << 16;
const CACHE_LINE_BYTES = 64;
const MAX_IDLE_WORKSPACES = 4;
const MAX_IDLE_BYTES = 8 * MEBIBYTE;

/** The part of the WebAssembly global that we use, which Node's types lack. */
declare const WebAssembly: {
  Module: new (binary: Uint8Array) => object;
  Instance: new (module: object, imports?: object) => { exports: { memory: Memory } };
};
interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): void;
}

/** The kernels of one `assembly` folder, compiled when first used. `Kernels` declares the functions of its index.ts. */
export class KernelModule<Kernels> {
  readonly #binary: string;
  readonly #idle: KernelWorkspace<Kernels>[] = [];
  #compiled?: object;

  constructor(binary: string) {
    this.#binary = binary;
  }

  instantiate(imports?: object): Kernels & { memory: Memory } {
    this.#compiled ??= new WebAssembly.Module(latin1Bytes(this.#binary));
    return new WebAssembly.Instance(this.#compiled, imports).exports as Kernels & { memory: Memory };
  }

  /** Lends `work` an empty workspace that nothing else uses meanwhile. Making one costs more than a short file does. */
  async lend<T>(work: (workspace: KernelWorkspace<Kernels>) => Promise<T>): Promise<T> {
    const workspace = this.#idle.pop() ?? new KernelWorkspace(this);
    try {
      return await work(workspace);
    } finally {
      workspace.freeAll();
      const keep = this.#idle.length < MAX_IDLE_WORKSPACES && workspace.view.length <= MAX_IDLE_BYTES;
      if (keep) this.#idle.push(workspace);
    }
  }
}

/** Kernels with a memory of their own. Allocating may invalidate views, so allocate first and work afterwards. */
export class KernelWorkspace<Kernels> {
  readonly kernels: Kernels;
  readonly #memory: Memory;
  /** Below this lies the kernels' own data. */
  readonly #firstFree: Address;
  /** Room that was given back, by its size. */
  readonly #returned = new Map<number, Address[]>();
  /** What the innermost `borrow` that is running has allocated. */
  #borrowed: { address: Address; size: number }[] | undefined;
  #view: Uint8Array;
  #free: Address;

  constructor(module: KernelModule<Kernels>) {
    const exports = module.instantiate();
    this.kernels = exports;
    this.#memory = exports.memory;
    this.#view = new Uint8Array(this.#memory.buffer);
    this.#free = this.#firstFree = this.#view.length;
  }

  /** The whole memory. */
  get view(): Uint8Array {
    return this.#view;
  }

  /** The room may hold old data. */
  allocate(byteCount: number): Address {
    const size = roundUp(byteCount + OVERRUN_BYTES, CACHE_LINE_BYTES);
    const address = this.#returned.get(size)?.pop() ?? this.#extend(size);
    this.#borrowed?.push({ address, size });
    return address;
  }

  /** Runs `build`. Once `giveBack` is called, what it allocated serves later allocations of the same sizes. */
  borrow<T>(build: () => T): { built: T; giveBack(): void } {
    const outer = this.#borrowed;
    const borrowed: { address: Address; size: number }[] = (this.#borrowed = []);
    const giveBack = (): void => {
      for (const { address, size } of borrowed.splice(0))
        this.#returned.set(size, [...(this.#returned.get(size) ?? []), address]);
    };
    try {
      return { built: build(), giveBack };
    } finally {
      this.#borrowed = outer;
    }
  }

  #extend(size: number): Address {
    const address = this.#free;
    this.#free += size;
    if (this.#free > this.#view.length) {
      this.#memory.grow(Math.ceil((this.#free - this.#view.length) / PAGE_BYTES));
      this.#view = new Uint8Array(this.#memory.buffer);
    }
    return address;
  }

  /** Allocates a copy of a table. */
  store({ buffer, byteOffset, byteLength }: ArrayBufferView): Address {
    const address = this.allocate(byteLength);
    this.#view.set(new Uint8Array(buffer, byteOffset, byteLength), address);
    return address;
  }

  freeAll(): void {
    this.#free = this.#firstFree;
    this.#returned.clear();
  }

  bytes(address: Address, count: number): Uint8Array {
    return this.#view.subarray(address, address + count);
  }

  floats(address: Address, count: number): Float32Array {
    return new Float32Array(this.#view.buffer, address, count);
  }

  doubles(address: Address, count: number): Float64Array {
    return new Float64Array(this.#view.buffer, address, count);
  }
}
