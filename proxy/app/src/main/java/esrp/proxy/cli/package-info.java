/** The command line: one class for each command. An expected failure is one line and a status, never a stack trace. */
package esrp.proxy.cli;
