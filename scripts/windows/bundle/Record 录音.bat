@echo off
if not exist "%~dp0python\python.exe" goto packed
"%~dp0python\python.exe" "%~dp0python\launch.py" --record %*
if errorlevel 1 pause
exit /b

:packed
chcp 65001 >nul
echo Unpack the whole zip first: right-click it, and choose Extract All.
echo 请先解压整个压缩包：右键单击它，选择“全部解压缩”。
pause
exit /b 1
