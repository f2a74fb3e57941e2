// libre, and the little that C++ needs around it.

#pragma once

#include <memory>
#include <string>
#include <string_view>

#define HAVE_INET6
#define HAVE_INTTYPES_H
#define HAVE_STDBOOL_H
#include <re/re.h>

namespace pentone::phone {

// One reference to an object of libre's. It stays where it is, because libre clears the pointer to
// a request when that is over.
template <class Object>
class Ref {
 public:
  Ref() = default;
  Ref(const Ref&) = delete;
  Ref& operator=(const Ref&) = delete;
  ~Ref() { Reset(); }

  void Reset() { object_ = static_cast<Object*>(mem_deref(object_)); }
  // Where libre is to put a new one.
  Object** Fill() {
    Reset();
    return &object_;
  }

  Object* get() const { return object_; }
  explicit operator bool() const { return object_ != nullptr; }

 private:
  Object* object_ = nullptr;
};

inline void FillBuffer(Ref<mbuf>& buffer, std::string_view bytes) {
  *buffer.Fill() = mbuf_alloc(bytes.size() + 1);
  mbuf_write_mem(buffer.get(), reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size());
  buffer.get()->pos = 0;
}

inline std::string_view View(const pl& text) { return {text.p, text.l}; }

// What is left to read.
inline std::string_view View(const mbuf* buffer) {
  return {reinterpret_cast<const char*>(mbuf_buf(buffer)), mbuf_get_left(buffer)};
}

inline std::string_view BodyOf(const sip_msg& message) {
  const std::string_view rest = View(message.mb);
  return pl_isset(&message.clen) ? rest.substr(0, pl_u32(&message.clen)) : rest;
}

inline std::string HostText(const sa& address) {
  char text[64];
  re_snprintf(text, sizeof(text), "%j", &address);
  return text;
}

// Such as `127.0.0.1:5060` or `[::1]:5060`.
inline std::string AddressText(const sa& address) {
  char text[64];
  re_snprintf(text, sizeof(text), "%J", &address);
  return text;
}

}  // namespace pentone::phone
