import { latin1Bytes, roundUp } from '../io/bytes.ts';
import { MEBIBYTE } from '../limits.ts';
import { KERNEL_BINARY } from './generated/kernel-binary.ts';
import { OVERRUN_BYTES, type Address, type Kernels } from './kernels.ts';

const PAGE_BYTES = 1 << 16;
const CACHE_LINE_BYTES = 64;
/** Below this lies the kernels' own data. */
const FIRST_FREE_ADDRESS = 4096;
const MOST_IDLE_WORKSPACES = 4;
const MOST_IDLE_BYTES = 8 * MEBIBYTE;

/** The part of the WebAssembly global that we use, which Node's types lack. */
declare const WebAssembly: {
  Module: new (binary: Uint8Array) => object;
  Instance: new (module: object) => { exports: Kernels & { memory: Memory } };
};
interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): void;
}

let compiled: object | undefined;

/** The kernels with a memory of their own. Allocating may invalidate views, so allocate first and work afterwards. */
export class Workspace {
  readonly kernels: Kernels;
  readonly #memory: Memory;
  #view: Uint8Array;
  #free = FIRST_FREE_ADDRESS;

  constructor() {
    compiled ??= new WebAssembly.Module(latin1Bytes(KERNEL_BINARY));
    const { exports } = new WebAssembly.Instance(compiled);
    this.kernels = exports;
    this.#memory = exports.memory;
    this.#view = new Uint8Array(this.#memory.buffer);
  }

  /** The whole memory. */
  get view(): Uint8Array {
    return this.#view;
  }

  /** The room may hold old data. */
  allocate(byteCount: number): Address {
    const address = this.#free;
    this.#free += roundUp(byteCount + OVERRUN_BYTES, CACHE_LINE_BYTES);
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
    this.#free = FIRST_FREE_ADDRESS;
  }

  bytes(address: Address, count: number): Uint8Array {
    return this.#view.subarray(address, address + count);
  }

  doubles(address: Address, count: number): Float64Array {
    return new Float64Array(this.#view.buffer, address, count);
  }
}

const idle: Workspace[] = [];

/** Lends `work` an empty workspace that nothing else uses meanwhile. Making one costs more than a short file does. */
export async function withWorkspace<T>(work: (workspace: Workspace) => Promise<T>): Promise<T> {
  const workspace = idle.pop() ?? new Workspace();
  try {
    return await work(workspace);
  } finally {
    workspace.freeAll();
    if (idle.length < MOST_IDLE_WORKSPACES && workspace.view.length <= MOST_IDLE_BYTES) idle.push(workspace);
  }
}
