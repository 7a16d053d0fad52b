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

# build/linux-packages.ts makes the deb and the tar.gz.
linux:
  target: AppImage
  syncDesktopName: true
  category: AudioVideo;Audio;AudioVideoEditing
  executableName: earmark
  maintainer: The Earmark authors
  # Earmark offers to open these, and takes no default. For Windows they are in build/installer.nsh.
  fileAssociations: &audioTypes
    - { ext: [aif, aiff], name: AIFF audio, mimeType: audio/x-aiff, rank: Alternate }
    - { ext: aifc, name: AIFF-C audio, mimeType: audio/x-aifc, rank: Alternate }
    - { ext: [au, snd], name: AU audio, mimeType: audio/basic, rank: Alternate }
    - { ext: [wav, bwf, amb], name: WAV audio, mimeType: audio/x-wav, rank: Alternate }
    - { ext: [rf64, bw64], name: RF64 audio, mimeType: audio/x-rf64, rank: Alternate }
    - { ext: flac, name: FLAC audio, mimeType: audio/flac, rank: Alternate }
    - { ext: mp3, name: MP3 audio, mimeType: audio/mpeg, rank: Alternate }
    - { ext: [ogg, oga, opus], name: Ogg audio, mimeType: audio/ogg, rank: Alternate }
appImage:
  # Left unset, it would be --no-sandbox.
  executableArgs: []
mac:
  target: dmg
  # The oldest that our Electron runs on.
  minimumSystemVersion: '13.0'
  category: public.app-category.music
  entitlements: build/entitlements.mac.plist
  # A helper process does the capturing.
  entitlementsInherit: build/entitlements.mac.plist
  extendInfo:
    NSMicrophoneUsageDescription: Earmark uses the microphone when you record, or check its level.
  fileAssociations: *audioTypes
win:
  target: nsis
nsis:
  oneClick: false
  include: build/installer.nsh
  perMachine: true
