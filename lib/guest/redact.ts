const PASSWORD_HASH = /\$(?:[156y]|2[aby])\$[^\s"':\\]{20,}/g;
const URL_CREDENTIALS = /(?<=\b[a-z][a-z0-9+]*:\/\/)[^\s"'/@]+(?=@)/gi;

/** Hides password hashes and the credentials in URLs. A secret in a user's own file or command cannot be recognized. */
export function redactSecrets(text: string): string {
  return text.replace(PASSWORD_HASH, "<password hash>").replace(URL_CREDENTIALS, "<credentials>");
}
