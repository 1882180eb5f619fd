// A WebGL program whose uniforms are set by name.

/** @typedef {Record<string, number | boolean | ArrayLike<number> | WebGLTexture | undefined>} Uniforms */

export class Program {
  #gl;
  #program;
  /** @type {Record<string, (value: any) => void>} */
  #setters = {};

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {string[]} sources Of the vertex and the fragment shader.
   */
  constructor(gl, sources) {
    this.#gl = gl;
    const program = (this.#program = gl.createProgram());
    const shaders = [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].map((type, i) => {
      const shader = /** @type {WebGLShader} */ (gl.createShader(type));
      gl.shaderSource(shader, sources[i]);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
      return shader;
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS))
      throw new Error(
        `a shader does not compile: ${shaders.map((shader) => gl.getShaderInfoLog(shader)).join("")}${gl.getProgramInfoLog(program)}`,
      );

    gl.useProgram(program);
    for (let i = 0, units = 0; i < gl.getProgramParameter(program, gl.ACTIVE_UNIFORMS); ++i) {
      const { name, type } = /** @type {WebGLActiveInfo} */ (gl.getActiveUniform(program, i));
      const at = gl.getUniformLocation(program, name);
      this.#setters[name.replace("[0]", "")] = this.#valueSetter(type, at) ?? this.#textureSetter(type, at, units++);
    }
  }

  /** @type {(type: number, at: WebGLUniformLocation | null) => ((value: any) => void) | undefined} */
  #valueSetter(type, at) {
    const gl = this.#gl;
    /** @type {Record<number, (value: any) => void>} */
    const setters = {
      [gl.BOOL]: (value) => gl.uniform1i(at, value),
      [gl.INT]: (value) => gl.uniform1i(at, value),
      [gl.FLOAT]: (value) => gl.uniform1f(at, value),
      [gl.FLOAT_VEC3]: (value) => gl.uniform3fv(at, value),
      [gl.FLOAT_VEC4]: (value) => gl.uniform4fv(at, value),
      [gl.FLOAT_MAT3]: (value) => gl.uniformMatrix3fv(at, false, value),
      [gl.FLOAT_MAT4]: (value) => gl.uniformMatrix4fv(at, false, value),
      [gl.FLOAT_MAT3x2]: (value) => gl.uniformMatrix3x2fv(at, false, value),
    };
    return setters[type];
  }

  /** @type {(type: number, at: WebGLUniformLocation | null, unit: number) => (texture: WebGLTexture) => void} */
  #textureSetter(type, at, unit) {
    const gl = this.#gl;
    const is3d = type === gl.SAMPLER_3D || type === gl.UNSIGNED_INT_SAMPLER_3D;
    const target = is3d ? gl.TEXTURE_3D : type === gl.SAMPLER_2D_ARRAY ? gl.TEXTURE_2D_ARRAY : gl.TEXTURE_2D;
    gl.uniform1i(at, unit);
    return (texture) => {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(target, texture);
    };
  }

  /** @param {Uniforms} uniforms Those that it lacks are passed over. */
  use(uniforms) {
    this.#gl.useProgram(this.#program);
    for (const name in uniforms) this.#setters[name]?.(uniforms[name]);
  }
}
