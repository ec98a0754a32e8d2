/* A library whose static data is all there is to it. */
void *plugin_slots[1000];
