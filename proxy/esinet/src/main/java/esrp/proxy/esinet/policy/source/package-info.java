/** Where policies come from: a folder, and a policy store whose last good answer is kept on disk. */
package esrp.proxy.esinet.policy.source;
