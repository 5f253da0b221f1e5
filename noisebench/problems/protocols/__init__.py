"""The optional abilities of an instance, each a protocol that methods test with `isinstance`.

An instance has an ability if it defines the protocol's methods. It need not inherit from it.
"""
