// Compiles the AssemblyScript kernels into a TypeScript module, so that no file is loaded for them at run time.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const script = fileURLToPath(import.meta.url);
const root = dirname(dirname(script));
const sources = join(root, 'shared/dsp/assembly');
const output = join(root, 'shared/dsp/generated/kernel-binary.ts');

const OPTIONS = [
  ['--outFile', 'kernels.wasm', '-O3', '--enable', 'simd'],
  ['--runtime', 'stub', '--noAssert', '--use', 'abort=', '--initialMemory', '1'],
  // It warns of vectors passed to JavaScript, also where they only pass between our own files.
  ['--disableWarning', '112'],
];

function digestOfInputs(): string {
  const compiler = fileURLToPath(import.meta.resolve('assemblyscript/package.json'));
  const files = [script, compiler, ...fs.readdirSync(sources).map((name) => join(sources, name))];
  return files.reduce((hash, file) => hash.update(fs.readFileSync(file)), createHash('sha256')).digest('hex');
}

async function compile(): Promise<Buffer> {
  const asc = await import('assemblyscript/asc');
  let binary = Buffer.alloc(0);
  const { error } = await asc.main(['index.ts', '--baseDir', sources, ...OPTIONS.flat()], {
    stderr: process.stderr,
    writeFile: (_name, contents) => void (binary = Buffer.from(contents)),
  });
  if (error) throw error;
  return binary;
}

const heading = `// Made by build/compile-kernels.ts from inputs with the digest ${digestOfInputs()}.\n`;
if (!fs.existsSync(output) || !fs.readFileSync(output, 'utf8').startsWith(heading)) {
  // One character a byte, since an audio worklet has no Base64 decoder.
  const text = (await compile()).toString('hex').replace(/../g, '\\x$&');
  fs.mkdirSync(dirname(output), { recursive: true });
  fs.writeFileSync(output, `${heading}export const KERNEL_BINARY: string = '${text}';\n`);
}
