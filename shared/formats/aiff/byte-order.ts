// QuickTime's types `in24`, `in32`, `fl32` and `fl64` leave the byte order to an `enda` atom in a `wave` chunk.
import { latin1 } from '../../io/bytes.ts';
import { loadPiece, type Piece } from '../../io/pieces.ts';
import type { ByteSource } from '../../io/source.ts';

const MAX_SETUP_BYTES = 4096;

/** The type that a chunk declares little-endian: '' if it names none, and null if it declares no such thing. */
export async function littleEndianType(
  source: ByteSource,
  { id, body }: { id: string; body: Piece },
): Promise<string | null> {
  if (id !== 'wave' || body.length > MAX_SETUP_BYTES) return null;
  const atoms = latin1(await loadPiece(source, body));
  return atoms.includes('enda\0\x01') ? (/frma(.{4})/s.exec(atoms)?.[1] ?? '') : null;
}
