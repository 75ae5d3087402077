# Run through `npm run dist`, which builds dist/ and gathers the rest in .cache/package first.
appId: app.lacuna.Lacuna
copyright: Copyright © the Lacuna authors
artifactName: ${productName}-${version}-${os}-${arch}.${ext}
directories:
  buildResources: resources
  output: release

# All other code is bundled, and better-sqlite3 ships Node-API binaries that need no rebuild.
npmRebuild: false
files:
  - dist
  - '!dist/{.cache,cli.cjs,THIRD-PARTY-NOTICES.txt}'
  - '!node_modules/**/*'
  - node_modules/better-sqlite3/{package.json,lib/**}
  - node_modules/better-sqlite3/prebuilds/${platform}-${arch}.node
extraResources:
  - { from: .cache/package/ffmpeg, to: ffmpeg }
  - { from: .cache/package/command, to: command }
  - { from: .cache/package/sqlite, to: command/node_modules/better-sqlite3 }
  - { from: LICENSE, to: LICENSE.txt }
  - { from: dist/THIRD-PARTY-NOTICES.txt, to: THIRD-PARTY-NOTICES.txt }
electronLanguages: [en, en-US]

# scripts/package adds grantFileProtocolExtraPrivileges: false, if the Electron has that fuse.
electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  resetAdHocDarwinSignature: true

fileAssociations:
  - { ext: lacuna, name: Lacuna project, mimeType: application/x-lacuna, role: Editor }

# On each system Lacuna is offered under "Open with" for videos, and never becomes their player.
linux:
  target: [AppImage, deb, tar.gz]
  icon: .cache/package/icons
  extraResources: [{ from: resources/bin/lacuna, to: bin/lacuna }]
  category: AudioVideo;Video;AudioVideoEditing
  maintainer: The Lacuna authors
  synopsis: Restore damaged video
  syncDesktopName: true
  mimeTypes:
    - video/mp4
    - video/quicktime
    - video/x-matroska
    - video/x-msvideo
    - video/mpeg
    - video/mp2t
    - video/dv
    - video/webm
    - application/mxf
deb:
  afterInstall: resources/deb/postinst
  afterRemove: resources/deb/postrm
  depends:
    # Where the library has been renamed, the old name alone may bring a stand-in that lacks functions.
    - libasound2t64 | libasound2
    - libatspi2.0-0
    - libgbm1
    - libgtk-3-0
    - libnotify4
    - libnss3
    - libsecret-1-0
    - libstdc++6
    - libuuid1
    - libxss1
    - libxtst6
    - xdg-utils
mac:
  target: dmg
  extraResources: [{ from: resources/bin/lacuna, to: bin/lacuna }]
  category: public.app-category.video
  binaries:
    - Contents/Resources/ffmpeg/ffmpeg
    - Contents/Resources/ffmpeg/ffprobe
    - Contents/Resources/command/node
  fileAssociations:
    - ext: [mp4, m4v, mov, mkv, avi, mpg, mpeg, mts, m2ts, vob, dv, webm, mxf]
      name: Video
      role: Viewer
      rank: Alternate
win:
  target: nsis
  extraResources: [{ from: resources/bin/lacuna.cmd, to: bin/lacuna.cmd }]
nsis:
  oneClick: false
  # electron-builder registers file types only in an install for all users.
  perMachine: true
  allowToChangeInstallationDirectory: true
  include: resources/installer.nsh
