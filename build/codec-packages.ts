/**
 * The codecs that hold or load code under the LGPL, and Opus' decoder, which shares their loader. They stay out of every
 * bundle and are shipped as they are, so that a user can replace them.
 */
export const EXTERNAL_CODECS = [
  'wasm-media-encoders',
  'mpg123-decoder',
  '@wasm-audio-decoders/ogg-vorbis',
  'opus-decoder',
];
