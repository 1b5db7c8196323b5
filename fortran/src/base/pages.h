#ifndef PFAFFIAN_PAGES_H
#define PFAFFIAN_PAGES_H

/* In megabytes: a stack, an arena of malloc and a buffer of OpenBLAS. */
enum { ROOM_FOR_A_THREAD = 256 };

int pfaffian_memory_to_spare(int megabytes);

#endif
