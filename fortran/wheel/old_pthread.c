/* Only for the linker. Since glibc 2.34 pthread_create is in libc under a new version, which would shut
 * out older systems. This stand-in for libpthread.so.0 makes the library ask for it where they have it. */
void pthread_create(void) {}
