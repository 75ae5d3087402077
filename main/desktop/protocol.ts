import { protocol } from 'electron';
import { editorFile } from '../services/editor-files';

export const SCHEME = 'lacuna';
export const EDITOR_URL = `${SCHEME}://app/`;

/** Must be called before the app is ready. */
export function declareScheme(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
}

export function serveEditorFiles(): void {
  protocol.handle(SCHEME, async ({ url }) => {
    const file = url.startsWith(EDITOR_URL) ? await editorFile(new URL(url).pathname) : null;
    return file ? new Response(file.body, { headers: file.headers }) : new Response(null, { status: 404 });
  });
}
