appId: app.earmark.editor
productName: Earmark
directories:
  buildResources: build
  output: release

# The bundles hold their libraries, and the code caches fit only the Node that built them.
files:
  - dist/{main,preload,renderer,node}/**
  - LICENSE
  - '!**/*.cache'
  - '!node_modules/**'
# The codecs of build/codec-packages.ts, with all that they load. Outside the archive, a user can replace them.
extraResources:
  - { from: build/licenses, to: licenses }
  - from: node_modules
    to: node_modules
    filter:
      - '{wasm-media-encoders,mpg123-decoder,opus-decoder,codec-parser,simple-yenc}/**'
      - '@{wasm-audio-decoders/common,wasm-audio-decoders/ogg-vorbis,eshaz/web-worker,swc/helpers}/**'
npmRebuild: false
afterPack: build/after-pack.js
electronLanguages: [en-US, en]

electronFuses:
  runAsNode: false
  # We have no cookies, and encrypting them can make the system ask for the keychain.
  enableCookieEncryption: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  grantFileProtocolExtraPrivileges: false
  # Changing fuses breaks the signature, without which macOS on Apple silicon starts nothing.
  resetAdHocDarwinSignature: true

# On Windows, `name` is an identifier and `description` the text that people see.
fileAssociations:
  - { ext: [aif, aiff], name: Earmark.AIFF, description: AIFF audio, mimeType: audio/x-aiff }
  - { ext: aifc, name: Earmark.AIFC, description: AIFF-C audio, mimeType: audio/x-aifc }
  - { ext: [au, snd], name: Earmark.AU, description: AU audio, mimeType: audio/basic }
  - { ext: [wav, bwf, amb], name: Earmark.WAV, description: WAV audio, mimeType: audio/x-wav }
  - { ext: [rf64, bw64], name: Earmark.RF64, description: RF64 audio, mimeType: audio/x-rf64 }
  - { ext: flac, name: Earmark.FLAC, description: FLAC audio, mimeType: audio/flac }
  - { ext: mp3, name: Earmark.MP3, description: MP3 audio, mimeType: audio/mpeg }
  - { ext: [ogg, oga, opus], name: Earmark.Ogg, description: Ogg audio, mimeType: audio/ogg }

# build/linux-packages.ts makes the deb and the tar.gz.
linux:
  target: AppImage
  syncDesktopName: true
  category: AudioVideo;Audio;AudioVideoEditing
  executableName: earmark
  maintainer: The Earmark authors
appImage:
  # Left unset, it would be --no-sandbox.
  executableArgs: []
mac:
  target: dmg
  # The oldest that our Electron runs on.
  minimumSystemVersion: '13.0'
  category: public.app-category.music
win:
  target: nsis
nsis:
  oneClick: false
  # Windows takes file associations only from an installation for all users.
  perMachine: true
