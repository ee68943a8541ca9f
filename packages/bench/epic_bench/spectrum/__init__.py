"""The form `spectrum`: a target, an interval, buckling and a cavity, beside SLEPc with MUMPS."""
