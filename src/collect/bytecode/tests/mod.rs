mod java;
mod real_jars;
