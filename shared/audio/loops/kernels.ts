import { KernelModule, KernelWorkspace, type Address } from '../../io/kernel-module.ts';
import { KERNEL_BINARY } from './generated/kernel-binary.ts';

/** The functions of assembly/. */
interface Kernels {
  slidingSums(weights: Address, count: number, samples: Address, target: Address, sums: number): void;
  matchRuns(prints: Address, count: number, allowed: number, target: Address): void;
}

let workspace: KernelWorkspace<Kernels> | undefined;

/** What was allocated in it before is gone, so nothing may be awaited while it is in use. */
export function emptyWorkspace(): KernelWorkspace<Kernels> {
  workspace ??= new KernelWorkspace(new KernelModule<Kernels>(KERNEL_BINARY));
  workspace.freeAll();
  return workspace;
}
