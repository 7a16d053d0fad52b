; Offers Earmark under "Open with", and makes it the default program for nothing. electron-builder's own file associations
; would take the default, and not give it back on uninstalling.

!macro forEachAudioType ACTION
  !insertmacro ${ACTION} aif AIFF
  !insertmacro ${ACTION} aiff AIFF
  !insertmacro ${ACTION} aifc AIFC
  !insertmacro ${ACTION} au AU
  !insertmacro ${ACTION} snd AU
  !insertmacro ${ACTION} wav WAV
  !insertmacro ${ACTION} bwf WAV
  !insertmacro ${ACTION} amb WAV
  !insertmacro ${ACTION} rf64 RF64
  !insertmacro ${ACTION} bw64 RF64
  !insertmacro ${ACTION} flac FLAC
  !insertmacro ${ACTION} mp3 MP3
  !insertmacro ${ACTION} ogg Ogg
  !insertmacro ${ACTION} oga Ogg
  !insertmacro ${ACTION} opus Ogg
!macroend

!macro offerToOpen EXTENSION TYPE
  WriteRegStr SHELL_CONTEXT "Software\Classes\Earmark.${TYPE}" "" "${TYPE} audio"
  WriteRegStr SHELL_CONTEXT "Software\Classes\Earmark.${TYPE}\DefaultIcon" "" "$appExe,0"
  WriteRegStr SHELL_CONTEXT "Software\Classes\Earmark.${TYPE}\shell\open\command" "" '"$appExe" "%1"'
  WriteRegStr SHELL_CONTEXT "Software\Classes\.${EXTENSION}\OpenWithProgids" "Earmark.${TYPE}" ""
!macroend

!macro withdrawOffer EXTENSION TYPE
  DeleteRegValue SHELL_CONTEXT "Software\Classes\.${EXTENSION}\OpenWithProgids" "Earmark.${TYPE}"
  DeleteRegKey SHELL_CONTEXT "Software\Classes\Earmark.${TYPE}"
!macroend

!macro customInstall
  !insertmacro forEachAudioType offerToOpen
  ; SHCNE_ASSOCCHANGED, so that Explorer shows the offer at once.
  System::Call 'shell32::SHChangeNotify(i 0x08000000, i 0, i 0, i 0)'
!macroend

!macro customUnInstall
  !insertmacro forEachAudioType withdrawOffer
!macroend
