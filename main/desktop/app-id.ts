/** As in electron-builder.yml. The installer's shortcuts carry it, and Windows matches windows to them by it. */
export const APP_ID = 'app.lacuna.Lacuna';
