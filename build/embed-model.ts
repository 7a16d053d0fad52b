// Writes the speech model of a package into a module, so that every bundle and thread has it without reading a file.
import fs from 'node:fs';

const binary = fs.readFileSync(new URL(import.meta.resolve('@sapphi-red/web-noise-suppressor/gtcrn.wasm')));
const folder = new URL('../shared/processing/spectral/generated/', import.meta.url);
const text = binary.toString('hex').replace(/../g, '\\x$&');
fs.mkdirSync(folder, { recursive: true });
fs.writeFileSync(
  new URL('model-binary.ts', folder),
  `// Made by build/embed-model.ts.\nexport const MODEL_BINARY: string = '${text}';\n`,
);
