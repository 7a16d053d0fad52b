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
npmRebuild: false
afterPack: build/after-pack.js
electronLanguages: [en-US, en]

electronFuses:
  runAsNode: false
  enableCookieEncryption: true
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  grantFileProtocolExtraPrivileges: false
  # Changing fuses breaks the signature, without which macOS on Apple silicon starts nothing.
  resetAdHocDarwinSignature: true

fileAssociations:
  - { ext: aif, name: AIFF audio, mimeType: audio/x-aiff, role: Editor }
  - { ext: aiff, name: AIFF audio, mimeType: audio/x-aiff, role: Editor }
  - { ext: aifc, name: AIFF-C audio, mimeType: audio/x-aifc, role: Editor }
  - { ext: au, name: AU audio, mimeType: audio/basic, role: Editor }
  - { ext: snd, name: AU audio, mimeType: audio/basic, role: Editor }
  - { ext: wav, name: WAV audio, mimeType: audio/x-wav, role: Editor }
  - { ext: bwf, name: Broadcast Wave audio, mimeType: audio/x-wav, role: Editor }
  - { ext: rf64, name: RF64 audio, mimeType: audio/x-rf64, role: Editor }

linux:
  target: [AppImage, deb]
  category: AudioVideo;Audio;AudioVideoEditing
  executableName: earmark
  maintainer: The Earmark authors
mac:
  target: dmg
  category: public.app-category.music
win:
  target: nsis
nsis:
  oneClick: false
  # Windows takes file associations only from an installation for all users.
  perMachine: true
