/**
 * The configuration file, as immutable records with every default filled in. A record is a section and a component is
 * a key: its type and its {@link esrp.proxy.config.Key} give the parsing, the default, the error messages and the
 * JSON Schema, so a new key is one line. Nothing here opens a socket or looks up a name.
 */
package esrp.proxy.config;
