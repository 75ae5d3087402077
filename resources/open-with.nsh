; Lists Lacuna under "Open with" for videos. A file association would make it their player.
!define LACUNA_KEY "Software\Classes\Applications\${APP_EXECUTABLE_FILENAME}"

!macro offerFor EXTENSION
  WriteRegStr SHCTX "${LACUNA_KEY}\SupportedTypes" ".${EXTENSION}" ""
!macroend

!macro customInstall
  WriteRegStr SHCTX "${LACUNA_KEY}\shell\open\command" "" '"$INSTDIR\${APP_EXECUTABLE_FILENAME}" "%1"'
  !insertmacro offerFor mp4
  !insertmacro offerFor m4v
  !insertmacro offerFor mov
  !insertmacro offerFor mkv
  !insertmacro offerFor avi
  !insertmacro offerFor mpg
  !insertmacro offerFor mpeg
  !insertmacro offerFor mts
  !insertmacro offerFor m2ts
  !insertmacro offerFor vob
  !insertmacro offerFor dv
  !insertmacro offerFor webm
  !insertmacro offerFor mxf
!macroend

!macro customUnInstall
  DeleteRegKey SHCTX "${LACUNA_KEY}"
!macroend
