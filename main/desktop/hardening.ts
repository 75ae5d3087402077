import { app, session } from 'electron';
import { EDITOR_URL } from './protocol';

/** No page navigates, opens a window, gains a permission or reaches the network. */
export function harden(): void {
  app.on('web-contents-created', (_, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
    contents.on('will-attach-webview', (event) => event.preventDefault());
    contents.on('will-navigate', (event, url) => {
      const isReload = url === contents.getURL();
      if (!isReload) event.preventDefault();
    });
  });

  // The one exception lets the editor's Copy buttons work. Nothing may read the clipboard.
  const isAllowed = (permission: string, url = ''): boolean =>
    permission === 'clipboard-sanitized-write' && url.startsWith(EDITOR_URL);
  const { defaultSession } = session;
  defaultSession.setPermissionRequestHandler((contents, permission, answer) =>
    answer(isAllowed(permission, contents.getURL())),
  );
  defaultSession.setPermissionCheckHandler((contents, permission) =>
    isAllowed(permission, contents?.getURL()),
  );
  defaultSession.on('will-download', (event) => event.preventDefault());
  // The spell checker would fetch its dictionaries.
  defaultSession.setSpellCheckerLanguages([]);
  defaultSession.webRequest.onBeforeRequest(
    { urls: ['http://*/*', 'https://*/*', 'ws://*/*', 'wss://*/*'] },
    (_, answer) => answer({ cancel: true }),
  );
}
