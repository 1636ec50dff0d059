// Node-API. A Windows library names the program that it takes functions from, and ours is node.exe or the desktop app
// under any name. So there the addon looks them up when it is loaded, and needs no import library.
#include <node_api.h>

#ifdef _WIN32
// windows.h would also take names such as `near` for its macros.
__declspec(dllimport) void *GetModuleHandleW(const void *name);
__declspec(dllimport) void *GetProcAddress(void *module, const char *name);

#define EACH_HOST_FUNCTION(DO)                                                                                         \
  DO(get_cb_info) DO(get_value_uint32) DO(get_typedarray_info) DO(throw_type_error) DO(create_object)                  \
  DO(create_function) DO(set_named_property) DO(create_int32) DO(get_value_double) DO(create_string_utf8)

#define DECLARE(name) static __typeof__(napi_##name) *host_##name;
EACH_HOST_FUNCTION(DECLARE)

static int findHost(void) {
#define FIND(name)                                                                                                     \
  if (!(host_##name = GetProcAddress(GetModuleHandleW(NULL), "napi_" #name))) return 0;
  EACH_HOST_FUNCTION(FIND)
  return 1;
}

#define napi_get_cb_info host_get_cb_info
#define napi_get_value_uint32 host_get_value_uint32
#define napi_get_typedarray_info host_get_typedarray_info
#define napi_throw_type_error host_throw_type_error
#define napi_create_object host_create_object
#define napi_create_function host_create_function
#define napi_set_named_property host_set_named_property
#define napi_create_int32 host_create_int32
#define napi_get_value_double host_get_value_double
#define napi_create_string_utf8 host_create_string_utf8
#else
static int findHost(void) { return 1; }
#endif
