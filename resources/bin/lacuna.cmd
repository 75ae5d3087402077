@echo off
rem The `lacuna` command of an installed app, as in the shell script of that name.
setlocal
if not defined FFMPEG_PATH set "FFMPEG_PATH=%~dp0..\ffmpeg\ffmpeg.exe"
"%~dp0..\command\node.exe" "%~dp0..\command\dist\cli.cjs" %*
exit /b %errorlevel%
