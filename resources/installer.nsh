!include LogicLib.nsh
!include WinMessages.nsh
!include WordFunc.nsh

!define LACUNA_BIN "$INSTDIR\resources\bin"
!define LACUNA_ENVIRONMENT "SYSTEM\CurrentControlSet\Control\Session Manager\Environment"

; Takes the `lacuna` command's folder out of PATH, and then appends ENDING.
; NSIS reads a long value as empty and cuts a long string short, so such a PATH is left alone.
!macro editPath ENDING
  Push $0
  Push $1
  ReadRegStr $0 HKLM "${LACUNA_ENVIRONMENT}" Path
  StrLen $1 "$0;${LACUNA_BIN};"
  IntOp $1 $1 + 1
  ${If} $0 != ""
  ${AndIf} $1 < ${NSIS_MAX_STRLEN}
    ${WordReplace} "$0;" ";${LACUNA_BIN};" ";" "+" $0
    StrCpy $0 $0 -1
    WriteRegExpandStr HKLM "${LACUNA_ENVIRONMENT}" Path "$0${ENDING}"
    SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
  ${EndIf}
  Pop $1
  Pop $0
!macroend

; Lists Lacuna under "Open with" for videos. A file association would make it their player.
!define LACUNA_KEY "Software\Classes\Applications\${APP_EXECUTABLE_FILENAME}"

!macro offerFor EXTENSION
  WriteRegStr SHCTX "${LACUNA_KEY}\SupportedTypes" ".${EXTENSION}" ""
!macroend

!macro customInstall
  !insertmacro editPath ";${LACUNA_BIN}"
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
  !insertmacro editPath ""
  DeleteRegKey SHCTX "${LACUNA_KEY}"
!macroend
